import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { ShieldCheck, TriangleAlert } from 'lucide';
import type { RoomView } from '../../common/rooms/room-view.ts';
import { counted } from '../../common/wording/amounts.ts';
import { nano } from '../bridge/bridge.ts';
import '../ui/avatar.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';

/** Everyone who would get a folder through this room. */
@customElement('nano-member-review')
export class MemberReview extends NanoElement {
  static override styles = css`
    ul {
      max-height: 232px;
      overflow-y: auto;
    }
  `;

  @property({ attribute: false }) room!: RoomView;
  private readonly verified = new Live(this, { load: () => nano.trust.verified(), on: ['trust.changed'] });

  override render(): TemplateResult {
    const { members, agent } = this.room;
    const warnings = [
      openDoors(this.room),
      agent && 'This room shows another folder now. That one will no longer be shared here.',
    ];
    return html`<div class="stack">
      <div>
        <h3 id="who">${counted(members.length, 'person', 'people')} will have these files</h3>
        <ul class="list" aria-labelledby="who" tabindex="0">
          ${members.map((member) => this.renderMember(member))}
        </ul>
      </div>
      ${warnings.map((text) => (text ? html`<p class="callout warning">${icon(TriangleAlert)}<span>${text}</span></p>` : nothing))}
    </div>`;
  }

  private renderMember({ id, username, roles }: RoomView['members'][number]): TemplateResult {
    const isOwner = id === this.room.owner;
    const trust = this.verified.value?.includes(id)
      ? html`<span class="badge success">${icon(ShieldCheck)}Verified</span>`
      : html`<span class="badge">Not verified</span>`;
    return html`<li>
      <nano-avatar .name=${username}></nano-avatar>
      <div class="grow">
        <p class="truncate">${username}</p>
        <p class="muted small">${isOwner ? 'Owner' : describeRoles(roles)}</p>
      </div>
      ${isOwner ? html`<span class="badge">You</span>` : trust}
    </li>`;
  }
}

function describeRoles(roles: readonly string[]): string {
  const abilities = [
    roles.includes('edit') ? 'Can change and delete files' : 'Can read',
    roles.includes('share') && 'make links',
    (roles.includes('moderator') || roles.includes('admin')) && 'invite people',
  ];
  return abilities.filter(Boolean).join(', ');
}
