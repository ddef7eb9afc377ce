import { html } from 'lit';
import type { Account } from '../../common/accounts/accounts-client.ts';
import { nano } from '../bridge/bridge.ts';
import { openDialog } from '../ui/dialog.ts';
import { qrCode } from '../ui/qr-code.ts';
import { changeWithCode } from './code-dialog.ts';
import { codeField } from './fields.ts';
import { NewPassword } from './new-password.ts';
import './recovery-offer.ts';

export function changePassword({ username, email }: Account): Promise<void> {
  let requestUpdate = (): void => undefined;
  const password = new NewPassword({ requestUpdate: () => requestUpdate() }, [username, email]);
  return changeWithCode({
    title: 'Set a new password',
    text: 'You do not need the old one. Your other devices are signed out.',
    action: 'Set password',
    fields: (dialog) => {
      requestUpdate = dialog.update;
      // Tells password managers whose password this is.
      return html`<input hidden autocomplete="username" value=${email} />${password.render('New password')}`;
    },
    run: async (factor, data) => nano.accounts.setPassword(await password.read(data), factor),
    done: 'Your password is changed.',
  });
}

export function openRecoveryDialog(): Promise<void> {
  return openDialog({
    title: 'Recovery key',
    render: ({ close }) =>
      html`<nano-recovery-offer decline="Cancel" @done=${() => close()}></nano-recovery-offer>`,
  });
}

export function setCodeAtSignIn(enabled: boolean): Promise<void> {
  return changeWithCode({
    title: enabled ? 'Ask for a code at sign-in' : 'Stop asking for a code at sign-in',
    text: `Signing in will need your password ${enabled ? 'and a code' : 'alone'}. This change takes a code too.`,
    action: enabled ? 'Turn on' : 'Turn off',
    run: (factor) => nano.accounts.setCodeAtSignIn(enabled, factor),
    done: `Signing in ${enabled ? 'now needs' : 'no longer needs'} a code.`,
  });
}

export async function addAuthenticator(): Promise<void> {
  const { secret, uri } = await nano.accounts.proposeAuthenticator();
  await changeWithCode({
    title: 'Set up an authenticator app',
    text: html`Scan this with the app, or <a href=${uri}>open the app on this device</a>.`,
    action: 'Add the app',
    fields: () =>
      html`<div class="stack tight" style="justify-items: center; text-align: center">
          ${qrCode(uri, 'QR code for the authenticator app', 168)}
          <code translate="no" style="text-wrap: balance">${secret.replace(/.{4}(?!$)/g, '$& ')}</code>
        </div>
        ${codeField('app-code', 'Code from the app', 'The six digits that it shows for Nano.')}`,
    run: (factor, data) => nano.accounts.addAuthenticator(secret, String(data.get('app-code')), factor),
    done: 'Codes now come from your authenticator app.',
  });
}

export function removeAuthenticator(): Promise<void> {
  return changeWithCode({
    title: 'Remove the authenticator app',
    text: 'Codes will come by mail again. This change takes a code.',
    action: 'Remove',
    run: (factor) => nano.accounts.removeAuthenticator(factor),
    done: 'Codes now come by mail.',
  });
}
