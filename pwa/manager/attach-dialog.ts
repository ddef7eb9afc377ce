import { html, nothing, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { Folder } from 'lucide';
import { folderName } from '../../common/agents/wording.ts';
import type { RoomView } from '../../common/rooms/room-view.ts';
import { nano } from '../bridge/bridge.ts';
import { Action } from '../ui/action.ts';
import { openDialog } from '../ui/dialog.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { unlock, withAccess } from './access.ts';
import './member-review.ts';

const NEW_ROOM = '';

@customElement('nano-attach-form')
export class AttachForm extends NanoElement {
  @property() agent = '';
  @property() folder = '';
  /** As they were when the dialog opened: what is attached is what was shown, whatever has changed since. */
  @property({ attribute: false }) rooms: RoomView[] = [];
  @property() chosen = NEW_ROOM;
  private readonly attaching = new Action(this);

  override render(): TemplateResult {
    const room = this.rooms.find(({ id }) => id === this.chosen);
    return html`<form class="stack" @submit=${this.attaching.submit((field) => this.attach(room, field('name')))}>
      <p class="callout">${icon(Folder)}<span>${this.folder}</span></p>
      <label class="field">
        Room
        <select @change=${({ target }: Event) => (this.chosen = (target as HTMLSelectElement).value)}>
          <option value=${NEW_ROOM}>A new room</option>
          ${this.rooms.map(({ id, name }) => html`<option value=${id} ?selected=${id === this.chosen}>${name}</option>`)}
        </select>
      </label>
      ${room ? html`<nano-member-review .room=${room}></nano-member-review>` : nothing}
      <label class="field" ?hidden=${room !== undefined}>
        Name of the new room
        <input name="name" autocomplete="off" value=${folderName(this.folder)} ?required=${!room} />
        <small>Only you are in it until you invite people.</small>
      </label>
      ${this.attaching.renderError()}
      <div class="actions">
        <button type="button" @click=${() => this.emit('close')}>Cancel</button>
        ${this.attaching.renderSubmit('Share')}
      </div>
    </form>`;
  }

  private async attach(room: RoomView | undefined, name: string): Promise<void> {
    const { folder } = this;
    try {
      const id = await withAccess(this.agent, async (access) => {
        if (!room) return nano.agents.shareFolder(access, { folder, name, links: true });
        await nano.agents.attach(access, { folder, room: room.id, reviewed: room.heads });
        return room.id;
      });
      this.emit('close', id);
    } catch (error) {
      this.rooms = await ownRooms().catch(() => this.rooms); // If the members have changed, show them anew.
      throw error;
    }
  }
}

/** Resolves to the room that now shows the folder. */
export async function openAttachDialog(agent: string, folder: string, room?: string): Promise<string | undefined> {
  await unlock(agent);
  const rooms = await ownRooms();
  return openDialog<string>({
    title: 'Share in a room',
    render: () =>
      html`<nano-attach-form .agent=${agent} .folder=${folder} .rooms=${rooms} .chosen=${room ?? NEW_ROOM}></nano-attach-form>`,
  });
}

async function ownRooms(): Promise<RoomView[]> {
  const [account, rooms] = await Promise.all([nano.accounts.current(), nano.rooms.list()]);
  return rooms.filter(({ owner }) => owner === account?.id);
}
