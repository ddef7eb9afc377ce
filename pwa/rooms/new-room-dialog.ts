import { html } from 'lit';
import { MAX_NAME_LENGTH } from '../../common/rooms/limits.ts';
import { nano } from '../bridge/bridge.ts';
import { navigate, roomHref } from '../shell/address.ts';
import { openDialog } from '../ui/dialog.ts';

/** Makes a room, and goes to its settings, where its next steps are. */
export async function openNewRoomDialog(): Promise<void> {
  const create = async (data: FormData): Promise<string> => {
    const details = { name: String(data.get('name')), links: data.has('links'), board: data.has('board') };
    return (await nano.rooms.create(details)).id;
  };
  const room = await openDialog<string>({
    title: 'New room',
    render: ({ action, close }) =>
      html`<form class="stack" @submit=${action.submit(async (_, data) => close(await create(data)))}>
        <label class="field">
          Name
          <input name="name" maxlength=${MAX_NAME_LENGTH} autocomplete="off" required autofocus />
          <small
            >A room has a chat, and can show one folder. Only you are in it until you invite people.</small
          >
        </label>
        <div>
          <label class="choice">
            <input type="checkbox" name="links" checked />
            <span>Allow links <small>For sharing with people who have no account.</small></span>
          </label>
          <label class="choice">
            <input type="checkbox" name="board" />
            <span>Message board <small>Only you, admins and moderators post.</small></span>
          </label>
        </div>
        ${action.renderError()}
        <div class="actions">
          <button type="button" @click=${() => close()}>Cancel</button>
          ${action.renderSubmit('Create room')}
        </div>
      </form>`,
  });
  if (room) navigate(roomHref(room, 'settings'));
}
