import { html, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { ref } from 'lit/directives/ref.js';
import { normaliseEmail, normaliseUsername } from '../../common/accounts/typed-text.ts';
import { nano } from '../bridge/bridge.ts';
import { Action } from '../ui/action.ts';
import { NanoElement } from '../ui/element.ts';
import { emailField, focusFirstField, rememberField, usernameField } from './fields.ts';
import { NewPassword } from './new-password.ts';

/** Makes a new relay's first account and signs in. Then it emits `created`. */
@customElement('nano-new-account-form')
export class NewAccountForm extends NanoElement {
  /** From the link that the relay printed. */
  @property() secret = '';
  private readonly action = new Action(this);
  private readonly password = new NewPassword(this);

  override render(): TemplateResult {
    return html`<form class="stack" ${ref(focusFirstField)} @submit=${this.action.submit(this.claim)}>
      ${emailField({ hint: 'You sign in with it. Other people do not see it.' })} ${usernameField()}
      ${this.password.render()} ${rememberField({ checked: true })} ${this.action.renderError()}
      ${this.action.renderSubmit('Create account')}
    </form>`;
  }

  private readonly claim = async (field: (name: string) => string, data: FormData): Promise<void> => {
    await nano.accounts.claim({
      secret: this.secret,
      email: normaliseEmail(field('email')),
      username: normaliseUsername(field('username')),
      password: await this.password.read(data),
      remember: data.has('remember'),
    });
    this.emit('created');
  };
}
