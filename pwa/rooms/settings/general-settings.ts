import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property, query } from 'lit/decorators.js';
import { live } from 'lit/directives/live.js';
import type { RoomDetails } from '../../../common/rooms/client/new-room.ts';
import { type RoomView, whyChangesAreOff } from '../../../common/rooms/room-view.ts';
import { setting } from '../../accounts/setting.ts';
import { settingStyles } from '../../accounts/styles.ts';
import { nano } from '../../bridge/bridge.ts';
import { href } from '../../shell/address.ts';
import { Action } from '../../ui/action.ts';
import { toAvatar } from '../../ui/avatar.ts';
import { NanoElement } from '../../ui/element.ts';
import { openMenu } from '../../ui/menu.ts';
import { ask, confirm } from '../../ui/prompts.ts';

type Switch = 'links' | 'board';

/** A room's name, picture, folder and switches. */
@customElement('nano-general-settings')
export class GeneralSettings extends NanoElement {
  static override styles = [
    settingStyles,
    css`
      nano-avatar {
        --avatar-size: 48px;
      }
      li.identity {
        flex-wrap: wrap;
      }
      .identity .grow {
        min-width: 140px;
      }
      label.choice {
        flex: 1;
      }
      label.choice strong {
        font-size: 0.875rem;
      }
      label.choice .muted {
        display: block;
      }
    `,
  ];

  @property({ attribute: false }) room!: RoomView;
  @query('input[type=file]') private readonly picker!: HTMLInputElement;
  private readonly saving = new Action(this);
  /** What the switches show until the room has caught up. */
  private wanted: Partial<Record<Switch, boolean>> = {};

  override render(): TemplateResult {
    const { name, avatar, can } = this.room;
    return html`<ul class="list">
        <li class="identity">
          <nano-avatar square .name=${name} .image=${avatar}></nano-avatar>
          <h3 class="grow">${name}</h3>
          ${can.configure ? this.renderProfileButtons() : nothing}
        </li>
        ${this.renderFolder()}
        ${this.renderSwitch('links', 'Allow links', 'Members with the Share role can make links for people without an account.')}
        ${this.renderSwitch('board', 'Message board', 'Only the owner, admins and moderators post in the chat.')}
      </ul>
      ${this.saving.renderError()}`;
  }

  private get whyOff(): string | undefined {
    return this.room.can.configure ? whyChangesAreOff(this.room) : 'Only the owner and admins change this.';
  }

  private renderProfileButtons(): TemplateResult {
    const off = this.whyOff;
    return html`<div class="row">
      <button ?disabled=${Boolean(off)} title=${off ?? nothing} @click=${this.rename}>Rename</button>
      <button ?disabled=${Boolean(off)} title=${off ?? nothing} @click=${this.choosePicture}>
        Change picture
      </button>
      <input type="file" accept="image/*" aria-label="Picture" hidden @change=${this.setPicture} />
    </div>`;
  }

  private renderFolder(): TemplateResult {
    const { id, agent, can } = this.room;
    if (!agent) {
      const attach = html`<a class="button primary" href=${href('computers', { attach: id })}
        >Choose a folder</a
      >`;
      return setting(
        'Folder',
        'None yet. A room can show one folder from its owner’s computer.',
        can.own ? attach : nothing,
      );
    }
    const badge = html`<span class="badge ${agent.online ? 'success' : 'warning'}"
      >${agent.online ? 'Online' : 'Offline'}</span
    >`;
    const text = `The files stay on ${can.own ? 'your' : 'the owner’s'} computer, and are available while it is online.`;
    return setting(
      html`Folder ${badge}`,
      text,
      can.own ? html`<a class="button" href=${href('computers')}>Manage</a>` : nothing,
    );
  }

  private renderSwitch(name: Switch, label: string, text: string): TemplateResult {
    const off = this.whyOff;
    const flip = ({ target }: Event): Promise<void> => this.flip(name, (target as HTMLInputElement).checked);
    return html`<li>
      <label class="choice" title=${off ?? nothing}>
        <input
          type="checkbox"
          .checked=${live(this.wanted[name] ?? this.room.settings[name])}
          ?disabled=${Boolean(off)}
          @change=${flip}
        />
        <span><strong>${label}</strong> <span class="muted">${text}</span></span>
      </label>
    </li>`;
  }

  private async flip(name: Switch, on: boolean): Promise<void> {
    this.wanted[name] = on;
    const save = (): Promise<void> => this.save({ [name]: on });
    if (name === 'links' && !on) {
      const text = 'Every link in this room ends for good. Allowing links again does not bring them back.';
      await confirm({ title: 'Switch links off?', text, action: 'End all links', danger: true, run: save });
    } else await this.saving.run(save);
    delete this.wanted[name];
    this.requestUpdate();
  }

  private async rename(): Promise<void> {
    await ask({
      title: 'Rename the room',
      label: 'Name',
      value: this.room.name,
      action: 'Rename',
      run: (name) => this.save({ name }),
    });
  }

  private choosePicture(event: Event): void {
    if (!this.room.avatar) return this.picker.click();
    openMenu(event, [
      { label: 'Choose another', run: () => this.picker.click() },
      { label: 'Remove picture', run: () => this.save({ avatar: new Uint8Array() }) },
    ]);
  }

  private async setPicture(): Promise<void> {
    const file = this.picker.files?.[0];
    if (file) await this.saving.run(async () => this.save({ avatar: await toAvatar(file) }));
    this.picker.value = '';
  }

  private async save(details: RoomDetails): Promise<void> {
    await nano.rooms.update(this.room.id, details);
    this.room = await nano.rooms.get(this.room.id);
  }
}
