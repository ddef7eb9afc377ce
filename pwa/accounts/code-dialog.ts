import { html } from 'lit';
import { ref } from 'lit/directives/ref.js';
import type { SecondFactor } from '../../common/accounts/schemas.ts';
import { type DialogHandle, openDialog } from '../ui/dialog.ts';
import { toast } from '../ui/toast.ts';
import { CodeStep } from './code-step.ts';
import { focusFirstField } from './fields.ts';

export interface GuardedChange {
  title: string;
  text: unknown;
  /** The last button's label: a verb. */
  action: string;
  danger?: boolean;
  fields?(dialog: DialogHandle<boolean>): unknown;
  run(factor: SecondFactor, data: FormData): Promise<unknown>;
  /** Said when it has worked. */
  done: string;
}

/** A dialog for a change that needs a two-factor code, which it asks for after the other fields. */
export async function changeWithCode(change: GuardedChange): Promise<void> {
  const code = new CodeStep();
  const submit = async (dialog: DialogHandle<boolean>, data: FormData): Promise<void> => {
    if (!(await code.attempt(data, (factor) => change.run(factor, data)))) return;
    dialog.close(true);
    toast(change.done);
  };
  await openDialog<boolean>({
    title: change.title,
    render: (dialog) =>
      html`<form
        class="stack"
        ${ref(focusFirstField)}
        @submit=${dialog.action.submit((_, data) => submit(dialog, data))}
      >
        <p class="muted">${change.text}</p>
        ${change.fields?.(dialog)} ${code.render(dialog.action)} ${dialog.action.renderError()}
        <div class="actions">
          <button type="button" @click=${() => dialog.close()}>Cancel</button>
          ${dialog.action.renderSubmit(code.asked ? change.action : 'Continue', { danger: change.danger })}
        </div>
      </form>`,
  });
}
