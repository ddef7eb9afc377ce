import { html, nothing, type TemplateResult } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { ref } from 'lit/directives/ref.js';
import { Inbox, Lock, MailCheck } from 'lucide';
import type { Invitation } from '../../common/accounts/entry-messages.ts';
import type { RelayInfo } from '../../common/accounts/schemas.ts';
import { normaliseEmail } from '../../common/accounts/typed-text.ts';
import { whereMailWent } from '../../common/accounts/where-mail-went.ts';
import { nano } from '../bridge/bridge.ts';
import { href, returnPage } from '../shell/address.ts';
import { Action } from '../ui/action.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { emptyState, whenLoaded } from '../ui/states.ts';
import { emailField, focusFirstField } from './fields.ts';
import { NewPassword } from './new-password.ts';
import { entryStyles } from './styles.ts';

/** The first step of registration, which ends in a mailed link. */
@customElement('nano-sign-up-page')
export class SignUpPage extends NanoElement {
  static override styles = entryStyles;

  @property() operatorInvitation = '';
  @property() roomInvitation = '';
  @state() private sentTo?: string;
  private readonly action = new Action(this);
  private readonly password = new NewPassword(this);
  private readonly relay = new Live(this, { load: () => nano.accounts.relayInfo() });

  override render(): unknown {
    return whenLoaded(this.relay, (relay) => {
      const refusal = this.refusal(relay);
      if (!refusal) return html`${this.renderForm()} ${this.sentTo ? this.renderSent(relay) : nothing}`;
      const actions = html`<a class="button" href=${href('sign-in')}>Sign in</a>`;
      return emptyState({ icon: Lock, title: 'You need an invitation', text: refusal, actions });
    });
  }

  // Hidden rather than removed, so that going back finds what was typed.
  private renderForm(): TemplateResult {
    return html`<form
      class="stack"
      ?hidden=${this.sentTo !== undefined}
      ${ref(focusFirstField)}
      @submit=${this.action.submit(this.register)}
    >
      <header>
        <h1>Create an account</h1>
        <p class="muted">Your password protects everything that you share. Nobody can reset it for you.</p>
      </header>
      ${emailField({ hint: 'Other people do not see it.' })} ${this.password.render()}
      ${this.action.renderError()} ${this.action.renderSubmit('Create account')}
      <footer>
        <p>Have an account? <a href=${href('sign-in')}>Sign in</a></p>
      </footer>
    </form>`;
  }

  private renderSent(relay: RelayInfo): TemplateResult {
    const outbox = whereMailWent(relay);
    return html`<div role="status">
      ${emptyState({
        icon: MailCheck,
        title: 'Check your mail',
        text: html`A link went to <strong>${this.sentTo}</strong>. Open it on any device within 24 hours.`,
        actions: html`<button @click=${() => (this.sentTo = undefined)}>
          Change the address or send again
        </button>`,
      })}
      ${outbox ? html`<p class="callout accent">${icon(Inbox)}<span>${outbox}</span></p>` : nothing}
    </div>`;
  }

  /** Someone may come from a room's invitation by way of the sign-in page. */
  private get roomToken(): string | undefined {
    return this.roomInvitation || /^#\/join\/([^/?]+)/.exec(returnPage() ?? '')?.[1];
  }

  private refusal({ claimed, registration }: RelayInfo): string | undefined {
    if (!claimed)
      return 'This relay is new. Its first account is made with the link that it printed when it started.';
    if (registration === 'open' || this.operatorInvitation) return undefined;
    if (registration === 'closed')
      return 'Only whoever runs this relay can invite new people. Ask them for a link.';
    return this.roomToken
      ? undefined
      : 'Ask someone in your team to invite you to a room, and open their link.';
  }

  private readonly register = async (field: (name: string) => string, data: FormData): Promise<void> => {
    const email = normaliseEmail(field('email'));
    const password = await this.password.read(data);
    await nano.accounts.register({
      email,
      password,
      invitation: await this.invitation(email),
      nextPage: returnPage(),
    });
    this.sentTo = email;
  };

  private async invitation(email: string): Promise<Invitation | undefined> {
    if (this.operatorInvitation) return { from: 'operator', token: this.operatorInvitation };
    if (!this.roomToken) return undefined;
    return { from: 'room', pass: await nano.links.registrationPass(this.roomToken, email) };
  }
}
