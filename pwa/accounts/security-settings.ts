import { html, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import type { Account } from '../../common/accounts/accounts-client.ts';
import { nano } from '../bridge/bridge.ts';
import '../trust/known-people.ts';
import { formatDateTime } from '../ui/dates.ts';
import { NanoElement } from '../ui/element.ts';
import { Live } from '../ui/live.ts';
import { whenLoaded } from '../ui/states.ts';
import { attempt } from '../ui/toast.ts';
import {
  addAuthenticator,
  changePassword,
  openRecoveryDialog,
  removeAuthenticator,
  setCodeAtSignIn,
} from './security-dialogs.ts';
import { setting } from './setting.ts';
import { settingStyles } from './styles.ts';

@customElement('nano-security-settings')
export class SecuritySettings extends NanoElement {
  static override styles = settingStyles;

  private readonly account = new Live(this, {
    load: () => nano.accounts.current(),
    on: ['accounts.changed'],
  });

  override render(): unknown {
    return whenLoaded(
      this.account,
      (account) =>
        account &&
        html`<div class="page">
          ${renderWaysIn(account)} ${renderTwoFactor(account)}
          <nano-known-people></nano-known-people>
        </div>`,
    );
  }
}

function renderWaysIn(account: Account): TemplateResult {
  const made = account.recoveryKeyCreated;
  return html`<section class="card stack">
    <h2>Getting in</h2>
    <ul class="list">
      ${setting(
        'Password',
        'Forgot it? You can set a new one here without the old one.',
        html`<button @click=${() => changePassword(account)}>Change password</button>`,
      )}
      ${setting(
        html`Recovery key ${made ? badge(true, 'Made') : html`<span class="badge warning">Missing</span>`}`,
        made
          ? `${formatDateTime(made)}. Replace it if it is lost, or if someone has seen it.`
          : 'Without one, nobody can restore your account when the password and all devices are gone.',
        html`<button @click=${openRecoveryDialog}>${made ? 'Replace key' : 'Make a key'}</button>`,
      )}
    </ul>
  </section>`;
}

function renderTwoFactor({ codeAtSignIn, hasAuthenticator, email }: Account): TemplateResult {
  return html`<section class="card stack">
    <div class="stack tight">
      <h2>Two-factor codes</h2>
      <p class="muted">A new password, a new email, recovery and deleting the account always take a code.</p>
    </div>
    <ul class="list">
      ${setting(
        html`Code at sign-in ${badge(codeAtSignIn)}`,
        'Keeps out someone who has only your password.',
        html`<button @click=${() => setCodeAtSignIn(!codeAtSignIn)}>
          ${codeAtSignIn ? 'Turn off' : 'Turn on'}
        </button>`,
      )}
      ${setting(
        html`Authenticator app ${badge(hasAuthenticator)}`,
        hasAuthenticator
          ? 'Codes come from the app. You can still ask for one by mail.'
          : `Without one, codes come by mail to ${email}.`,
        hasAuthenticator
          ? html`<button @click=${removeAuthenticator}>Remove app</button>`
          : html`<button @click=${() => attempt(addAuthenticator)}>Set up an app</button>`,
      )}
    </ul>
  </section>`;
}

function badge(on: boolean, label = on ? 'On' : 'Off'): TemplateResult {
  return html`<span class="badge ${on ? 'success' : ''}">${label}</span>`;
}
