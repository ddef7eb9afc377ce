import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { Clock, CloudOff, Link, Lock, ShieldAlert, UserPlus } from 'lucide';
import { hasCode } from '../../../common/errors.ts';
import { type RoomView, whyChangesAreOff } from '../../../common/rooms/room-view.ts';
import { PENDING } from '../../../common/rooms/wording.ts';
import { counted } from '../../../common/wording/amounts.ts';
import { setting } from '../../accounts/setting.ts';
import { settingStyles } from '../../accounts/styles.ts';
import { nano } from '../../bridge/bridge.ts';
import '../../links/link-list.ts';
import { openRoomLinkDialog } from '../../links/share-dialog.ts';
import { href, navigate } from '../../shell/address.ts';
import { NanoElement } from '../../ui/element.ts';
import { icon } from '../../ui/icon.ts';
import { Live } from '../../ui/live.ts';
import { confirm } from '../../ui/prompts.ts';
import { emptyState, errorState, whenLoaded } from '../../ui/states.ts';
import { openInviteDialog } from '../invite-dialog.ts';
import './general-settings.ts';
import './roles-table.ts';

@customElement('nano-room-settings')
export class RoomSettings extends NanoElement {
  static override styles = [
    settingStyles,
    css`
      :host {
        height: 100%;
        overflow: auto;
      }
      section.stack {
        gap: 8px;
      }
    `,
  ];

  @property() room = '';
  private readonly view = new Live(this, {
    key: () => this.room,
    load: () => nano.rooms.get(this.room),
    on: ['rooms.changed'],
  });

  override render(): unknown {
    if (hasCode(this.view.error, 'not-permitted', 'not-found')) return errorState(this.view.error);
    return whenLoaded(this.view, (room) => {
      if (room.link) return emptyState({ icon: Lock, title: 'Only members see a room’s settings' });
      return html`<div class="page">
        ${notices(room)}
        <section class="card stack" aria-labelledby="general">
          <h2 id="general">Room</h2>
          <nano-general-settings .room=${room}></nano-general-settings>
        </section>
        ${members(room)} ${links(room)}
        <section class="card">
          <ul class="list">
            ${room.can.own ? deletion(room) : leaving(room)}
          </ul>
        </section>
      </div>`;
    });
  }
}

function notices(room: RoomView): TemplateResult {
  const { can, problem, pending } = room;
  const off = (can.share || can.moderate) && whyChangesAreOff(room);
  const waiting = `${counted(pending.length, 'removal is', 'removals are')} pending. ${PENDING}`;
  return html`${problem ? html`<p class="callout danger" role="alert">${icon(ShieldAlert)}<span>${problem.message}</span></p>` : nothing}
  ${pending.length > 0 ? html`<p class="callout warning" role="status">${icon(Clock)}<span>${waiting}</span></p>` : nothing}
  ${off ? html`<p class="callout warning" role="status">${icon(CloudOff)}<span>${off}</span></p>` : nothing}`;
}

function members(room: RoomView): TemplateResult {
  const off = whyChangesAreOff(room);
  const invite = html`<button
    class="primary"
    ?disabled=${Boolean(off)}
    title=${off ?? nothing}
    @click=${() => openInviteDialog(room)}
  >
    ${icon(UserPlus)}Invite
  </button>`;
  return html`<section class="card stack" aria-labelledby="members">
    <header class="row">
      <h2 id="members" class="grow">${counted(room.members.length, 'member')}</h2>
      ${room.can.moderate ? invite : nothing}
    </header>
    <nano-roles-table .room=${room}></nano-roles-table>
  </section>`;
}

function links(room: RoomView): TemplateResult {
  const off =
    whyChangesAreOff(room) ?? (room.settings.links ? undefined : 'Links are switched off in this room.');
  const create = html`<button
    ?disabled=${Boolean(off)}
    title=${off ?? nothing}
    @click=${() => openRoomLinkDialog(room.id)}
  >
    ${icon(Link)}Link to the room
  </button>`;
  const none = room.settings.links
    ? 'None yet. To share one folder or file, or to collect uploads, choose Share among the files.'
    : 'Links are switched off in this room.';
  return html`<section class="card stack" aria-labelledby="links">
    <header class="row">
      <h2 id="links" class="grow">Links</h2>
      ${room.can.share ? create : nothing}
    </header>
    <nano-link-list .room=${room}><p class="muted">${none}</p></nano-link-list>
  </section>`;
}

function deletion({ id, name }: RoomView): TemplateResult {
  const text =
    'Its chat, members and links end for everyone. The folder and its files stay on your computer.';
  const ask = (): Promise<void> =>
    confirmAndGoHome(`Delete “${name}”?`, `${text} This cannot be undone.`, 'Delete room', () =>
      nano.rooms.delete(id),
    );
  return setting('Delete this room', text, html`<button class="danger" @click=${ask}>Delete room</button>`);
}

function leaving({ id, name }: RoomView): TemplateResult {
  const text = 'You lose its chat and files until someone invites you again. Links that you made end.';
  const ask = (): Promise<void> =>
    confirmAndGoHome(`Leave “${name}”?`, text, 'Leave room', () => nano.rooms.leave(id));
  return setting('Leave this room', text, html`<button class="danger" @click=${ask}>Leave room</button>`);
}

async function confirmAndGoHome(
  title: string,
  text: string,
  action: string,
  run: () => Promise<void>,
): Promise<void> {
  if (await confirm({ title, text, action, run, danger: true })) navigate(href(''));
}
