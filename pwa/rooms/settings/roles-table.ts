import { html, nothing, type TemplateResult } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { live } from 'lit/directives/live.js';
import { repeat } from 'lit/directives/repeat.js';
import { Ellipsis, User, UserMinus } from 'lucide';
import type { MemberView } from '../../../common/rooms/client/people.ts';
import { isAdmin, isModerator, mayAssign, outranks, type Role, ROLES } from '../../../common/rooms/roles.ts';
import { type RoomView, whyChangesAreOff } from '../../../common/rooms/room-view.ts';
import { ROLE_WORDS } from '../../../common/rooms/wording.ts';
import { nano } from '../../bridge/bridge.ts';
import { openPerson, verifiedBadge } from '../../trust/person.ts';
import '../../ui/avatar.ts';
import { NanoElement } from '../../ui/element.ts';
import { iconButton } from '../../ui/icon.ts';
import { Live } from '../../ui/live.ts';
import { openMenu } from '../../ui/menu.ts';
import { confirm } from '../../ui/prompts.ts';
import { whenLoaded } from '../../ui/states.ts';
import { attempt } from '../../ui/toast.ts';
import { rolesTableStyles } from './roles-table.styles.ts';

const ROWS_AT_A_TIME = 50;
const FILTER_FROM_ROWS = 12;

/** Who is in a room, with a tick box for each role. */
@customElement('nano-roles-table')
export class RolesTable extends NanoElement {
  static override styles = rolesTableStyles;

  @property({ attribute: false }) room!: RoomView;
  @state() private filter = '';
  @state() private shown = ROWS_AT_A_TIME;
  /** By `member/role`: ticks that are on their way. */
  private readonly wanted = new Map<string, boolean>();
  private saving = Promise.resolve();
  private readonly viewer = new Live(this, { load: () => nano.accounts.current() });
  private readonly members = new Live(this, {
    key: () => this.room.id,
    load: () => nano.rooms.members(this.room.id),
    on: ['rooms.changed', 'trust.changed', 'accounts.profiles'],
  });

  override render(): unknown {
    return whenLoaded(this.members, (members) => {
      const typed = this.filter.normalize('NFKC').trim().toLowerCase();
      const matching = members.filter(({ username }) => username.includes(typed));
      const more = html`<button @click=${() => (this.shown += ROWS_AT_A_TIME)}>Show more</button>`;
      return html`<div class="stack whole">
        ${members.length >= FILTER_FROM_ROWS || this.filter ? this.renderFilter() : nothing}
        <table aria-label="Members and their roles">
          <thead>
            <tr>
              <th scope="col">Person</th>
              ${ROLES.map((role) => html`<th scope="col" class="role">${ROLE_WORDS[role].label}</th>`)}
              <th scope="col" class="more"><span class="visually-hidden">Actions</span></th>
            </tr>
          </thead>
          <tbody>
            ${repeat(
              matching.slice(0, this.shown),
              ({ id }) => id,
              (member) => this.renderRow(member),
            )}
          </tbody>
        </table>
        ${matching.length === 0 ? html`<p class="muted">Nobody here has that name.</p>` : nothing}
        ${matching.length > this.shown ? more : nothing} ${legend()}
      </div>`;
    });
  }

  private renderFilter(): TemplateResult {
    const read = ({ target }: Event): string => (this.filter = (target as HTMLInputElement).value);
    return html`<input
      type="search"
      aria-label="Find a member"
      placeholder="Find a member"
      @input=${read}
    />`;
  }

  private renderRow(member: MemberView): TemplateResult {
    const { username, avatar } = member;
    return html`<tr>
      <th scope="row">
        <div class="row">
          <nano-avatar .name=${username} .image=${avatar}></nano-avatar>
          <div class="row wrap grow">
            <span class="truncate">${username}</span>${this.renderBadges(member)}
          </div>
        </div>
      </th>
      ${ROLES.map((role) => this.renderTick(member, role))}
      <td class="more">
        ${iconButton(Ellipsis, `More for ${username}`, (event) => this.showMenu(event, member))}
      </td>
    </tr>`;
  }

  private renderBadges({ id, owner, status, verified }: MemberView): TemplateResult {
    if (status === 'removing') return html`<span class="badge warning">Removal pending</span>`;
    const isCut = this.room.pending.some((cut) => cut.type === 'roles' && cut.id === id);
    return html`${owner ? html`<span class="badge accent">Owner</span>` : nothing}
    ${status === 'invited' ? html`<span class="badge accent">Invited</span>` : nothing}
    ${isCut ? html`<span class="badge warning">Change pending</span>` : nothing}
    ${id === this.viewer.value?.id ? html`<span class="badge">You</span>` : verifiedBadge(verified)}`;
  }

  private renderTick(member: MemberView, role: Role): TemplateResult {
    const { label } = ROLE_WORDS[role];
    const held = role === 'moderator' ? isModerator(member) : member.roles.includes(role);
    const off = this.whyTickIsOff(member, role);
    return html`<td class="role ${role}">
      <label title=${off ?? nothing}>
        <input
          type="checkbox"
          aria-label="${label} for ${member.username}"
          .checked=${live(this.wanted.get(`${member.id}/${role}`) ?? held)}
          ?disabled=${Boolean(off)}
          @change=${({ target }: Event) => this.tick(member, role, (target as HTMLInputElement).checked)}
        /><span>${label}</span>
      </label>
    </td>`;
  }

  private whyTickIsOff(member: MemberView, role: Role): string | undefined {
    const { can, roles } = this.room;
    const off = this.whyUntouchable(member);
    if (off) return off;
    if (role === 'access') return 'Every member has access. To end it, remove them.';
    if (role === 'moderator' && isAdmin(member)) return 'Every admin is a moderator too.';
    if (mayAssign({ owner: can.own, roles }, role)) return undefined;
    if (role === 'admin') return 'Only the owner appoints admins.';
    return role === 'moderator'
      ? 'Only an admin appoints moderators.'
      : 'You can give only roles that you hold.';
  }

  private whyUntouchable(member: MemberView): string | undefined {
    const { can, roles } = this.room;
    if (member.owner) return 'The owner has every role, and cannot be removed.';
    if (member.status === 'removing') return 'They are being removed.';
    if (!can.moderate) return 'Only moderators, admins and the owner change members.';
    if (!outranks({ owner: can.own, roles }, member))
      return 'Only an admin changes a moderator, and only the owner an admin.';
    return whyChangesAreOff(this.room);
  }

  /** One after another, so that quick ticks end as they were last set. */
  private tick({ id }: MemberView, role: Role, on: boolean): void {
    const key = `${id}/${role}`;
    const room = this.room.id;
    const save = async (): Promise<void> => {
      await nano.rooms.changeRoles(room, id, on ? { add: [role] } : { drop: [role] });
      this.members.value = await nano.rooms.members(room);
    };
    this.wanted.set(key, on);
    this.saving = this.saving.then(async () => {
      await attempt(save);
      if (this.wanted.get(key) === on) this.wanted.delete(key);
      this.requestUpdate();
    });
  }

  private showMenu(event: Event, member: MemberView): void {
    const label = member.status === 'invited' ? 'Withdraw the invitation' : 'Remove from the room';
    openMenu(event, [
      { label: 'Profile', icon: User, run: () => openPerson(member.id) },
      this.room.can.moderate && {
        label,
        icon: UserMinus,
        danger: true,
        disabled: this.whyUntouchable(member),
        run: () => this.confirmRemoval(member),
      },
    ]);
  }

  private confirmRemoval({ id, username }: MemberView): Promise<boolean> {
    return confirm({
      title: `Remove ${username}?`,
      text: 'They lose the chat and the files, and their links end. They keep what they have downloaded.',
      action: 'Remove',
      danger: true,
      run: () => nano.rooms.remove(this.room.id, id),
    });
  }
}

function legend(): TemplateResult {
  return html`<details class="small">
    <summary>What the roles mean</summary>
    <dl>
      ${ROLES.map(
        (role) =>
          html`<dt>${ROLE_WORDS[role].label}</dt>
            <dd class="muted">${ROLE_WORDS[role].may}</dd>`,
      )}
    </dl>
  </details>`;
}
