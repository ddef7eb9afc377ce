import { html, nothing, type TemplateResult } from 'lit';
import type { MadeLink } from '../../common/links/making.ts';
import { mayAssign, type Role, ROLES } from '../../common/rooms/roles.ts';
import type { RoomView } from '../../common/rooms/room-view.ts';
import { LOCAL_ONLY, ROLE_WORDS } from '../../common/rooms/wording.ts';
import { nano } from '../bridge/bridge.ts';
import { showMadeLink } from '../links/made-link.ts';
import { openDialog } from '../ui/dialog.ts';
import { toast } from '../ui/toast.ts';

export async function openInviteDialog(room: RoomView): Promise<void> {
  let byLink = false;
  const invite = async (data: FormData): Promise<MadeLink | undefined> => {
    const roles = data.getAll('role') as Role[];
    if (byLink) return nano.links.createInvitation(room.id, roles);
    const username = String(data.get('username')).trim();
    await nano.rooms.invite(room.id, username, roles);
    const relay = await nano.accounts.relayInfo().catch(() => undefined);
    toast(`Invited ${username}. ${relay?.localOnly ? LOCAL_ONLY : ''}`.trim());
    return undefined;
  };
  const link = await openDialog<MadeLink>({
    title: `Invite to ${room.name}`,
    render: ({ action, close, update }) => {
      const choose = (link: boolean) => () => {
        byLink = link;
        update();
      };
      return html`<form class="stack" @submit=${action.submit(async (_, data) => close(await invite(data)))}>
        <fieldset>
          <legend>Who</legend>
          <label class="choice"
            ><input type="radio" name="way" checked @change=${choose(false)} />Someone with an account</label
          >
          <label class="choice">
            <input type="radio" name="way" @change=${choose(true)} />
            <span>Anyone, by a one-time link <small>They can make an account with it.</small></span>
          </label>
        </fieldset>
        ${byLink ? nothing : usernameField()} ${roleChoices(room)} ${action.renderError()}
        <div class="actions">
          <button type="button" @click=${() => close()}>Cancel</button>
          ${action.renderSubmit(byLink ? 'Create invitation link' : 'Invite')}
        </div>
      </form>`;
    },
  });
  if (link)
    await showMadeLink(
      link,
      'Invitation link',
      'Send it to one person, in a way that you trust. It works once.',
    );
}

function usernameField(): TemplateResult {
  return html`<label class="field">
    Username
    <input name="username" autocomplete="off" autocapitalize="none" spellcheck="false" required autofocus />
  </label>`;
}

function roleChoices({ roles, can }: RoomView): TemplateResult {
  const offered = ROLES.filter((role) => mayAssign({ owner: can.own, roles }, role));
  return html`<fieldset>
    <legend>Roles</legend>
    ${offered.map(
      (role) =>
        html`<label class="choice">
          <input
            type="checkbox"
            name="role"
            value=${role}
            ?checked=${role === 'access' || role === 'edit'}
            ?disabled=${role === 'access'}
          />
          <span>${ROLE_WORDS[role].label} <small>${ROLE_WORDS[role].may}</small></span>
        </label>`,
    )}
  </fieldset>`;
}
