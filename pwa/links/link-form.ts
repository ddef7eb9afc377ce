import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { Eye, Lock } from 'lucide';
import { nameOf } from '../../common/drive/path.ts';
import type { MadeLink } from '../../common/links/making.ts';
import type { LinkKind } from '../../common/rooms/graph/changes.ts';
import { MAX_LINK_PASSWORD_LENGTH } from '../../common/rooms/limits.ts';
import { type RoomView, whyChangesAreOff } from '../../common/rooms/room-view.ts';
import { exposureOf } from '../../common/rooms/wording.ts';
import { counted, formatSize } from '../../common/wording/amounts.ts';
import { nano } from '../bridge/bridge.ts';
import { folderHref, previewHref } from '../files/addresses.ts';
import { Action } from '../ui/action.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { whenLoaded } from '../ui/states.ts';
import './link-list.ts';
import { copyLink } from './made-link.ts';

const DAY_MS = 86_400_000;
const LIFETIMES_IN_DAYS = [1, 7, 30, 90];
const UPLOAD_LIMITS = [1e8, 1e9, 1e10, 1e11, 1e12];
const USUAL_UPLOAD_LIMIT = 1e9;

export interface FormResult extends MadeLink {
  kind: LinkKind;
  hasPassword: boolean;
}

/** Makes a link, and closes its dialog with it. */
@customElement('nano-link-form')
export class LinkForm extends NanoElement {
  static override styles = css`
    .pair {
      display: grid;
      grid-template-columns: repeat(auto-fit, minmax(150px, 1fr));
      gap: 16px 12px;
    }
    .members {
      margin-bottom: 16px;
      padding-bottom: 16px;
      border-bottom: 1px solid var(--border);
    }
    h3[slot] {
      margin-top: 16px;
      padding-top: 16px;
      border-top: 1px solid var(--border);
    }
  `;

  @property() room = '';
  @property() path = '';
  @property() kind: LinkKind = 'folder';
  @state() private lifetime = '';
  private readonly creating = new Action(this);
  private readonly view = new Live(this, {
    key: () => this.room,
    load: () => nano.rooms.get(this.room),
    on: ['rooms.changed'],
  });

  override render(): unknown {
    return whenLoaded(
      this.view,
      (room) =>
        html`${this.kind === 'room' ? nothing : this.renderMembers(room)}
          ${this.renderObstacle(room) ?? this.renderForm(room)}
          <nano-link-list .room=${room} .path=${this.path}
            ><h3 slot="heading">Existing links</h3></nano-link-list
          >`,
    );
  }

  private renderMembers({ members }: RoomView): TemplateResult {
    const address = new URL(
      (this.kind === 'file' ? previewHref : folderHref)(this.room, this.path),
      location.href,
    ).href;
    const who =
      members.length === 1
        ? 'Only you are in this room.'
        : `All ${members.length} members can open this already.`;
    return html`<div class="members row">
      <p class="grow muted">${who}</p>
      <button type="button" @click=${() => copyLink(address, 'Copied. This address opens for members only.')}>
        Copy address
      </button>
    </div>`;
  }

  private renderObstacle(room: RoomView): TemplateResult | undefined {
    const { can, settings } = room;
    const notice = (text: string): TemplateResult =>
      html`<p class="callout">${icon(Lock)}<span>${text}</span></p>`;
    const off = can.share
      ? whyChangesAreOff(room)
      : 'Making links takes the Share role. A moderator can give it to you.';
    if (off) return notice(off);
    if (settings.links) return undefined;
    if (!can.configure)
      return notice('Links are switched off in this room. Its owner or an admin can allow them.');
    return html`<form
      class="stack"
      @submit=${this.creating.submit(() => nano.rooms.update(room.id, { links: true }))}
    >
      ${notice('Links are switched off in this room.')} ${this.creating.renderError()}
      <div class="actions">${this.creating.renderSubmit('Allow links')}</div>
    </form>`;
  }

  private renderForm(room: RoomView): TemplateResult {
    const { kind } = this;
    return html`<form class="stack" @submit=${this.creating.submit((field) => this.create(field))}>
      ${kind === 'folder' || kind === 'upload' ? this.renderKinds(room) : nothing}
      <p class="callout ${kind === 'room' ? 'warning' : 'accent'}" role="status">
        ${icon(Eye)}<span>${exposureOf(kind, nameOf(this.path))}</span>
      </p>
      <div class="pair">${this.renderExpiry()} ${kind === 'upload' ? uploadLimitField() : nothing}</div>
      <label class="field">
        Password (optional)
        <input
          name="password"
          autocomplete="off"
          autocapitalize="none"
          spellcheck="false"
          maxlength=${MAX_LINK_PASSWORD_LENGTH}
        />
        <small>Send it separately from the link. Nano cannot show it again.</small>
      </label>
      ${this.creating.renderError()}
      <div class="actions">
        <button type="button" @click=${() => this.emit('close')}>Cancel</button>
        ${this.creating.renderSubmit('Create link')}
      </div>
    </form>`;
  }

  private renderKinds({ can }: RoomView): TemplateResult {
    return html`<fieldset>
      <legend>Guests can</legend>
      <label class="choice"
        ><input type="radio" name="kind" checked @change=${() => (this.kind = 'folder')} />View and
        download</label
      >
      <label class="choice">
        <input type="radio" name="kind" ?disabled=${!can.write} @change=${() => (this.kind = 'upload')} />
        <span>Upload only ${can.write ? nothing : html`<small>This takes the Edit role.</small>`}</span>
      </label>
    </fieldset>`;
  }

  private renderExpiry(): TemplateResult {
    const date = html`<label class="field">Last day <input name="date" type="date" required /></label>`;
    return html`<label class="field">
        Expires
        <select @change=${({ target }: Event) => (this.lifetime = (target as HTMLSelectElement).value)}>
          <option value="">Never</option>
          ${LIFETIMES_IN_DAYS.map((days) => html`<option value=${days}>In ${counted(days, 'day')}</option>`)}
          <option value="date">On a date</option>
        </select>
      </label>
      ${this.lifetime === 'date' ? date : nothing}`;
  }

  private async create(field: (name: string) => string): Promise<void> {
    const { kind, path, lifetime } = this;
    const password = field('password').trim() || undefined;
    const uploadLimit = kind === 'upload' ? Number(field('limit')) : undefined;
    const end =
      lifetime === 'date'
        ? new Date(`${field('date')}T23:59:59`).getTime()
        : Date.now() + Number(lifetime) * DAY_MS;
    const link = await nano.links.create(this.room, {
      kind,
      path,
      password,
      uploadLimit,
      expires: lifetime ? end : undefined,
    });
    this.emit<FormResult>('close', { ...link, kind, hasPassword: password !== undefined });
  }
}

function uploadLimitField(): TemplateResult {
  const option = (bytes: number): TemplateResult =>
    html`<option value=${bytes} ?selected=${bytes === USUAL_UPLOAD_LIMIT}>
      Up to ${formatSize(bytes)}
    </option>`;
  return html`<label class="field">
    All uploads together
    <select name="limit">
      ${UPLOAD_LIMITS.map(option)}
    </select>
  </label>`;
}
