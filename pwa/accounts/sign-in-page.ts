import { html, nothing, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { ref } from 'lit/directives/ref.js';
import { Info } from 'lucide';
import { nano } from '../bridge/bridge.ts';
import { href } from '../shell/address.ts';
import { Action } from '../ui/action.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { CodeStep } from './code-step.ts';
import { emailField, focusFirstField, passwordField, rememberField } from './fields.ts';
import { entryStyles } from './styles.ts';

@customElement('nano-sign-in-page')
export class SignInPage extends NanoElement {
  static override styles = entryStyles;

  /** From the mail that an account gets when strangers have used up its tries. */
  @property() pass?: string;
  private readonly action = new Action(this);
  private readonly code = new CodeStep();
  private readonly relay = new Live(this, { load: () => nano.accounts.relayInfo() });

  override render(): TemplateResult {
    const relay = this.relay.value;
    return html`<form class="stack" ${ref(focusFirstField)} @submit=${this.action.submit(this.signIn)}>
      <header><h1>Sign in</h1></header>
      ${
        relay?.claimed === false
          ? html`<p class="callout accent">
              ${icon(Info)}<span
                >This relay has no account yet. Open the link that it printed when it started.</span
              >
            </p>`
          : nothing
      }
      ${emailField()} ${passwordField()} ${rememberField()} ${this.code.render(this.action)}
      ${this.action.renderError()} ${this.action.renderSubmit('Sign in')}
      <footer>
        <p><a href=${href('recover')}>Forgot your password?</a></p>
        <p>New here? <a href=${href('sign-up')}>Create an account</a></p>
      </footer>
    </form>`;
  }

  private readonly signIn = (field: (name: string) => string, data: FormData): Promise<boolean> => {
    const credentials = {
      email: field('email'),
      password: field('password'),
      remember: data.has('remember'),
    };
    return this.code.attempt(data, (factor) =>
      nano.accounts.signIn({ ...credentials, ...factor, pass: this.pass }),
    );
  };
}
