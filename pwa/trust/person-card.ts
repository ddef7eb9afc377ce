import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { MessageSquare, ShieldAlert } from 'lucide';
import type { Person } from '../../common/trust/trust-client.ts';
import { nano } from '../bridge/bridge.ts';
import { href } from '../shell/address.ts';
import { Action } from '../ui/action.ts';
import '../ui/avatar.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { whenLoaded } from '../ui/states.ts';
import { verifiedBadge } from './person.ts';

@customElement('nano-person-card')
export class PersonCard extends NanoElement {
  static override styles = css`
    header.row {
      gap: 14px;
      --avatar-size: 56px;
    }
    h3.name {
      font-size: 1.125rem;
    }
    .number {
      display: grid;
      grid-template-columns: repeat(4, auto);
      justify-content: space-evenly;
      gap: 6px 0;
      padding: 14px 4px;
      border: 1px solid var(--border);
      border-radius: var(--radius);
      background: var(--surface-sunken);
      font-size: 1rem;
    }
  `;

  /** Their id. */
  @property() person = '';
  private readonly action = new Action(this);
  private readonly view = new Live(this, {
    key: () => this.person,
    on: ['trust.changed', 'accounts.profiles'],
    load: () => Promise.all([nano.trust.person(this.person), nano.accounts.current()]),
  });

  override render(): unknown {
    return whenLoaded(this.view, ([person, viewer]) => {
      const comparable = viewer && viewer.id !== person.id && !person.deleted;
      return html`<div class="stack">
        <header class="row">
          <nano-avatar .name=${person.username} .image=${person.avatar}></nano-avatar>
          <div class="grow">
            <h3 class="name">${person.username}</h3>
            ${comparable ? verifiedBadge(person.verified) : nothing}
            ${person.deleted ? html`<p class="muted">This account was deleted.</p>` : nothing}
            ${viewer?.id === person.id ? html`<p class="muted">This is you.</p>` : nothing}
          </div>
        </header>
        ${comparable ? this.renderComparison(person) : nothing}
      </div>`;
    });
  }

  private renderComparison({ id, username, verified, safetyNumber, impostor }: Person): TemplateResult {
    if (impostor) {
      return html`<p class="callout danger">
        ${icon(ShieldAlert)}
        <span
          >You know a different account by this name. Share nothing with this one, and tell whoever runs the
          relay.</span
        >
      </p>`;
    }
    return html`<div class="stack tight">
        <h3>Safety number</h3>
        <p class="muted">
          Compare it with ${username} in person or on a call. If you both see the same number, nobody stands
          between you.
        </p>
      </div>
      <code class="number" translate="no"
        >${safetyNumber.split(' ').map((group) => html`<span>${group} </span>`)}</code
      >
      ${this.action.renderError()}
      <div class="actions">
        <a class="button" href=${href(`dialogues/${id}`)} @click=${() => this.emit('close')}
          >${icon(MessageSquare)}Message</a
        >
        <button
          class=${verified ? '' : 'primary'}
          @click=${() => this.action.run(() => nano.trust.setVerified(id, !verified))}
        >
          ${verified ? 'Remove the mark' : 'Mark as verified'}
        </button>
      </div>`;
  }
}
