import { css, html, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { ShieldCheck, TriangleAlert } from 'lucide';
import { describeAbilities, type Review, reviewWarnings } from '../../common/agents/review.ts';
import type { MemberView } from '../../common/rooms/client/people.ts';
import { counted } from '../../common/wording/amounts.ts';
import '../ui/avatar.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';

/** Everyone who would get a folder through this room. */
@customElement('nano-member-review')
export class MemberReview extends NanoElement {
  static override styles = css`
    ul {
      max-height: 232px;
      overflow-y: auto;
    }
  `;

  @property({ attribute: false }) review!: Review;

  override render(): TemplateResult {
    const { members } = this.review;
    const warnings = reviewWarnings(this.review).map(
      (text) => html`<p class="callout warning">${icon(TriangleAlert)}<span>${text}</span></p>`,
    );
    return html`<div class="stack tight">
      <h3 id="who">${counted(members.length, 'person', 'people')} will have these files</h3>
      <ul class="list" aria-labelledby="who" tabindex="0">
        ${members.map(renderMember)}
      </ul>
      ${warnings}
    </div>`;
  }
}

function renderMember(member: MemberView): TemplateResult {
  const trust = member.verified
    ? html`<span class="badge success">${icon(ShieldCheck)}Verified</span>`
    : html`<span class="badge">Not verified</span>`;
  return html`<li>
    <nano-avatar .name=${member.username} .image=${member.avatar}></nano-avatar>
    <div class="grow">
      <p class="truncate">${member.username}</p>
      <p class="muted small">${describeAbilities(member)}</p>
    </div>
    ${member.owner ? html`<span class="badge">You</span>` : trust}
  </li>`;
}
