import { html, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { ref } from 'lit/directives/ref.js';
import { nano } from '../bridge/bridge.ts';
import { href } from '../shell/address.ts';
import { Action } from '../ui/action.ts';
import { NanoElement } from '../ui/element.ts';
import { toast } from '../ui/toast.ts';
import { CodeStep } from './code-step.ts';
import { emailField, focusFirstField, rememberField } from './fields.ts';
import { NewPassword } from './new-password.ts';
import { entryStyles } from './styles.ts';

@customElement('nano-recover-page')
export class RecoverPage extends NanoElement {
  static override styles = entryStyles;

  private readonly action = new Action(this);
  private readonly code = new CodeStep();
  private readonly password = new NewPassword(this);

  override render(): TemplateResult {
    return html`<form class="stack" ${ref(focusFirstField)} @submit=${this.action.submit(this.recover)}>
      <header>
        <h1>Recover your account</h1>
        <p class="muted">
          Still signed in somewhere? Set a new password there, under Settings and Security. Otherwise you need
          your recovery key. Nobody else can restore your account, not even whoever runs this relay.
        </p>
      </header>
      ${emailField()}
      <label class="field">
        Recovery key
        <textarea
          name="key"
          rows="2"
          autocomplete="off"
          autocapitalize="characters"
          spellcheck="false"
          required
          style="font-family: var(--font-mono); resize: vertical"
        ></textarea>
      </label>
      ${this.password.render('New password')} ${rememberField()} ${this.code.render(this.action)}
      ${this.action.renderError()}
      ${this.action.renderSubmit(this.code.asked ? 'Recover account' : 'Continue')}
      <footer>
        <p><a href=${href('sign-in')}>Back to sign-in</a></p>
      </footer>
    </form>`;
  }

  private readonly recover = async (field: (name: string) => string, data: FormData): Promise<void> => {
    const password = await this.password.read(data);
    const options = {
      email: field('email'),
      recoveryKey: field('key'),
      password,
      remember: data.has('remember'),
    };
    if (await this.code.attempt(data, (factor) => nano.accounts.recover({ ...options, ...factor }))) {
      toast('Your new password is set. Your recovery key stays valid.');
    }
  };
}
