import { html, nothing, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { ref } from 'lit/directives/ref.js';
import { Link2Off, TriangleAlert } from 'lucide';
import { hasCode } from '../../common/errors.ts';
import { nano } from '../bridge/bridge.ts';
import { href, navigate } from '../shell/address.ts';
import { Action } from '../ui/action.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { emptyState, whenLoaded } from '../ui/states.ts';
import { emailField, focusFirstField, passwordField, rememberField, usernameField } from './fields.ts';
import { entryStyles } from './styles.ts';

/** The second step of registration, which the mailed link opens. */
@customElement('nano-confirm-page')
export class ConfirmPage extends NanoElement {
  static override styles = entryStyles;

  @property() token = '';
  private readonly action = new Action(this);
  /** Who is signed in here, once the link is known to be good. */
  private readonly present = new Live(this, {
    key: () => this.token,
    load: () => nano.accounts.checkRegistration(this.token).then(() => nano.accounts.current()),
  });

  override render(): unknown {
    const { error, loaded } = this.present;
    if (loaded || !hasCode(error, 'expired'))
      return whenLoaded(this.present, (account) => this.renderForm(account?.username));
    const actions = html`<a class="button primary" href=${href('sign-in')}>Sign in</a>`;
    return emptyState({
      icon: Link2Off,
      title: 'This link no longer works',
      text: error.message,
      actions,
      problem: true,
    });
  }

  private renderForm(signedInAs?: string): TemplateResult {
    return html`<form class="stack" ${ref(focusFirstField)} @submit=${this.action.submit(this.confirm)}>
      <header>
        <h1>Finish your account</h1>
        <p class="muted">Enter the email and password that you signed up with, and pick a name.</p>
      </header>
      ${
        signedInAs
          ? html`<p class="callout warning">
              ${icon(TriangleAlert)}<span>This signs ${signedInAs} out of this browser.</span>
            </p>`
          : nothing
      }
      ${emailField()} ${passwordField()} ${usernameField()} ${rememberField()} ${this.action.renderError()}
      ${this.action.renderSubmit('Finish')}
    </form>`;
  }

  private readonly confirm = async (field: (name: string) => string, data: FormData): Promise<void> => {
    const { nextPage } = await nano.accounts.confirm({
      token: this.token,
      email: field('email'),
      password: field('password'),
      username: field('username'),
      remember: data.has('remember'),
    });
    navigate(href('recovery-key', nextPage ? { next: nextPage } : {}), { replace: true });
  };
}
