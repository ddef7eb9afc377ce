import { css, html, type TemplateResult } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { Check, Hourglass } from 'lucide';
import type { InvitationScope } from '../../common/links/scope.ts';
import { ROLE_WORDS } from '../../common/rooms/wording.ts';
import { nano } from '../bridge/bridge.ts';
import { linkFailure } from '../links/link-failure.ts';
import { href, navigate, roomHref, signInAndReturn } from '../shell/address.ts';
import { Action } from '../ui/action.ts';
import '../ui/avatar.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { emptyState, skeleton } from '../ui/states.ts';

/** Where an invitation link leads, with or without an account. */
@customElement('nano-join-page')
export class JoinPage extends NanoElement {
  static override styles = css`
    header {
      justify-items: center;
      text-align: center;
      --avatar-size: 56px;
    }
    ul {
      padding: 0;
      list-style: none;
    }
    li.row {
      align-items: start;
    }
    li .icon-svg {
      margin-top: 2px;
      color: var(--success);
    }
    .buttons.stack {
      gap: 8px;
    }
    .home {
      text-align: center;
    }
  `;

  @property() token = '';
  @state() private accepted = false;
  private readonly joining = new Action(this);
  private readonly account = new Live(this, {
    load: () => nano.accounts.current(),
    on: ['accounts.changed'],
  });
  private readonly invitation = new Live(this, {
    key: () => this.token,
    load: () => nano.links.readInvitation(this.token),
  });

  /** After accepting, or for someone who is in the room already. */
  private readonly joined = new Live(this, {
    key: () => `${this.token} ${this.account.value?.id}`,
    load: () => nano.links.joinedRoomOf(this.token),
    on: ['rooms.changed'],
  });

  override updated(): void {
    if (this.joined.value) navigate(roomHref(this.joined.value), { replace: true });
  }

  override render(): unknown {
    const { value: invitation, error, refresh } = this.invitation;
    const home = html`<p class="home"><a href=${href('')}>Go to the start</a></p>`;
    if (!invitation && error !== undefined) return html`${linkFailure(error, refresh, 'invitation')}${home}`;
    if (!invitation || !this.account.loaded) return skeleton();
    if (!this.accepted) return this.renderOffer(invitation);
    const text = `“${invitation.name}” opens as soon as its owner or its computer is online. You can leave this page.`;
    return html`${emptyState({ icon: Hourglass, title: 'You have accepted', text })}${home}`;
  }

  private renderOffer({ name, from, roles }: InvitationScope): TemplateResult {
    return html`<div class="stack">
      <header class="stack">
        <nano-avatar square .name=${name}></nano-avatar>
        <div class="stack tight">
          <h1>${name}</h1>
          <p class="muted">${from} invites you to this room.</p>
        </div>
      </header>
      <ul class="stack tight" aria-label="What you can do there">
        ${roles.map((role) => html`<li class="row">${icon(Check)}<span>${ROLE_WORDS[role].may}</span></li>`)}
      </ul>
      ${this.account.value ? this.renderAnswers(this.account.value.username) : this.renderWaysIn()}
    </div>`;
  }

  private renderAnswers(username: string): TemplateResult {
    const accept = async (): Promise<void> => {
      await nano.links.acceptInvitation(this.token);
      this.accepted = true;
    };
    return html`<form class="buttons stack" @submit=${this.joining.submit(accept)}>
      ${this.joining.renderError()} ${this.joining.renderSubmit(`Join as ${username}`)}
      <a class="button quiet" href=${href('')}>Decline</a>
    </form>`;
  }

  private renderWaysIn(): TemplateResult {
    return html`<div class="buttons stack">
      <button class="primary" @click=${() => signInAndReturn(href('sign-up', { invitation: this.token }))}>
        Create an account
      </button>
      <button @click=${() => signInAndReturn()}>I have an account</button>
    </div>`;
  }
}
