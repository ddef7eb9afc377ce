import { html, nothing, type TemplateResult } from 'lit';
import { ref } from 'lit/directives/ref.js';
import type { EmailChange } from '../../common/accounts/security.ts';
import { normaliseEmail } from '../../common/accounts/typed-text.ts';
import { nano } from '../bridge/bridge.ts';
import { type DialogHandle, openDialog } from '../ui/dialog.ts';
import { toast } from '../ui/toast.ts';
import { codeField, emailField, focusFirstField, passwordField } from './fields.ts';

/** Asks for the new address and the password, and then for a code from each address. */
export async function openEmailDialog(): Promise<void> {
  let prepared: { change: EmailChange; codeHint?: string } | undefined;

  async function prepare(change: EmailChange): Promise<void> {
    prepared = { change, ...(await nano.accounts.prepareEmailChange(change)) };
  }

  async function submit(dialog: DialogHandle<void>, field: (name: string) => string): Promise<void> {
    if (!prepared) return prepare({ email: normaliseEmail(field('email')), password: field('password') });
    const { change } = prepared;
    await nano.accounts.changeEmail({ ...change, newAddressCode: field('new-code'), code: field('code') });
    dialog.close();
    toast(`Your email is now ${change.email}.`);
  }

  function renderCodes(
    { action }: DialogHandle<void>,
    change: EmailChange,
    codeHint?: string,
  ): TemplateResult {
    const mailAgain = (): Promise<void> =>
      prepare({ ...change, mailCode: true }).then(() => toast('Sent again.'));
    return html`<div class="stack" ${ref(focusFirstField)}>
      ${codeField('new-code', 'Code for the new address', `Enter the code that was mailed to ${change.email}.`)}
      ${codeHint ? codeField('code', 'Code for your account', codeHint) : nothing}
      <p class="small muted">
        <button type="button" class="link" @click=${() => action.run(mailAgain)}>Mail me new codes</button>
        ${codeHint ? 'If your old mailbox is lost, whoever runs this relay can waive its code.' : nothing}
      </p>
    </div>`;
  }

  await openDialog({
    title: 'Change your email',
    render: (dialog) =>
      html`<form class="stack" @submit=${dialog.action.submit((field) => submit(dialog, field))}>
        ${prepared ? renderCodes(dialog, prepared.change, prepared.codeHint) : [emailField({ label: 'New email' }), passwordField()]}
        ${dialog.action.renderError()}
        <div class="actions">
          <button type="button" @click=${() => dialog.close()}>Cancel</button>
          ${dialog.action.renderSubmit(prepared ? 'Change email' : 'Continue')}
        </div>
      </form>`,
  });
}
