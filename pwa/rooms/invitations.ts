import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import type { InvitationView } from '../../common/rooms/client/people.ts';
import { nano } from '../bridge/bridge.ts';
import { navigate, roomHref } from '../shell/address.ts';
import { Action } from '../ui/action.ts';
import '../ui/avatar.ts';
import { NanoElement } from '../ui/element.ts';
import { Live } from '../ui/live.ts';

/** Invitations that wait for an answer. It takes no space while there are none. */
@customElement('nano-invitations')
export class Invitations extends NanoElement {
  static override styles = css`
    ul {
      gap: 8px;
      padding: 0;
      list-style: none;
    }
    li.card {
      gap: 10px;
      padding: 12px;
    }
    button {
      flex: 1;
    }
  `;

  private readonly answering = new Action(this);
  private readonly invitations = new Live(this, {
    load: () => nano.rooms.invitations(),
    on: ['rooms.changed', 'accounts.private-data'],
  });

  override willUpdate(): void {
    this.hidden = !this.invitations.value?.length;
  }

  override render(): TemplateResult | typeof nothing {
    const invitations = this.invitations.value ?? [];
    if (invitations.length === 0) return nothing;
    return html`<ul class="stack" aria-label="Invitations">
        ${invitations.map((invitation) => this.renderInvitation(invitation))}
      </ul>
      ${this.answering.renderError()}`;
  }

  private renderInvitation({ room, name, avatar, from, waiting }: InvitationView): TemplateResult {
    const accept = async (): Promise<void> => {
      await nano.rooms.accept(room);
      navigate(roomHref(room));
    };
    const answers = html`<div class="row">
      <button aria-label="Decline ${name}" @click=${() => this.answering.run(() => nano.rooms.leave(room))}>
        Decline
      </button>
      <button class="primary" aria-label="Join ${name}" @click=${() => this.answering.run(accept)}>
        Join
      </button>
    </div>`;
    return html`<li class="card stack">
      <div class="row">
        <nano-avatar square .name=${name} .image=${avatar}></nano-avatar>
        <div class="grow">
          <p class="truncate"><strong>${name}</strong></p>
          <p class="muted small">
            ${waiting ? 'Opens when its owner or computer is next online' : `${from} invited you`}
          </p>
        </div>
      </div>
      ${waiting ? nothing : answers}
    </li>`;
  }
}
