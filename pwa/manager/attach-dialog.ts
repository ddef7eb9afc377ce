import { html, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { Folder } from 'lucide';
import { folderName } from '../../common/agents/wording.ts';
import { hasCode, NanoError } from '../../common/errors.ts';
import type { RoomView } from '../../common/rooms/room-view.ts';
import { nano } from '../bridge/bridge.ts';
import { Action } from '../ui/action.ts';
import { openDialog } from '../ui/dialog.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { whenLoaded } from '../ui/states.ts';
import { unlock, withAccess } from './access.ts';
import './member-review.ts';

const NEW_ROOM = '';

@customElement('nano-attach-form')
export class AttachForm extends NanoElement {
  @property() agent = '';
  @property() folder = '';
  @property({ attribute: false }) rooms: RoomView[] = [];
  @property() chosen = NEW_ROOM;
  private readonly attaching = new Action(this);
  /** It does not follow changes: someone who is let in meanwhile must not slip by unseen. */
  private readonly review = new Live(this, {
    load: async () => (this.chosen === NEW_ROOM ? undefined : nano.agents.review(this.chosen)),
    key: () => this.chosen,
  });

  override render(): TemplateResult {
    const share = this.attaching.submit(async (field) => {
      this.emit(
        'close',
        await (this.chosen === NEW_ROOM ? this.shareInNewRoom(field('name')) : this.attach()),
      );
    });
    return html`<form class="stack" @submit=${share}>
      <p class="callout">${icon(Folder)}<span>${this.folder}</span></p>
      <label class="field">
        Room
        <select
          autofocus
          @change=${({ target }: Event) => (this.chosen = (target as HTMLSelectElement).value)}
        >
          <option value=${NEW_ROOM}>A new room</option>
          ${this.rooms.map(({ id, name }) => html`<option value=${id} ?selected=${id === this.chosen}>${name}</option>`)}
        </select>
      </label>
      ${
        this.chosen === NEW_ROOM
          ? this.renderName()
          : whenLoaded(
              this.review,
              (review) => html`<nano-member-review .review=${review}></nano-member-review>`,
            )
      }
      ${this.attaching.renderError()}
      <div class="actions">
        <button type="button" @click=${() => this.emit('close')}>Cancel</button>
        ${this.attaching.renderSubmit('Share')}
      </div>
    </form>`;
  }

  private renderName(): TemplateResult {
    return html`<label class="field">
      Name
      <input name="name" autocomplete="off" value=${folderName(this.folder)} required />
      <small>Only you are in the room until you invite people.</small>
    </label>`;
  }

  private shareInNewRoom(name: string): Promise<string> {
    const choice = { folder: this.folder, name, links: true };
    return withAccess(this.agent, (access) => nano.agents.shareFolder(access, choice));
  }

  private async attach(): Promise<string> {
    const room = this.review.value?.room;
    if (!room) throw new NanoError('not-ready', 'Wait until the room’s members are shown.');
    const choice = { folder: this.folder, room: room.id, reviewed: room.heads };
    await withAccess(this.agent, (access) => nano.agents.attach(access, choice)).catch((error) => {
      if (hasCode(error, 'conflict')) this.review.refresh();
      throw error;
    });
    return room.id;
  }
}

/** Resolves to the room that now shows the folder. */
export async function openAttachDialog(
  agent: string,
  folder: string,
  room = NEW_ROOM,
): Promise<string | undefined> {
  await unlock(agent);
  const rooms = (await nano.rooms.list()).filter(({ can }) => can.own);
  return openDialog<string>({
    title: 'Share in a room',
    render: () =>
      html`<nano-attach-form
        .agent=${agent}
        .folder=${folder}
        .rooms=${rooms}
        .chosen=${room}
      ></nano-attach-form>`,
  });
}
