import { html, nothing, type TemplateResult } from 'lit';
import { type DialogHandle, openDialog } from './dialog.ts';

interface Prompt {
  title: string;
  text?: unknown;
  /** The button's label: a verb. */
  action: string;
  danger?: boolean;
}

export interface Confirmation extends Prompt {
  /** Runs while the dialog is still open, so that it can show the error. */
  run?(): Promise<unknown>;
}

export interface Question extends Prompt {
  label: string;
  value?: string;
  type?: 'text' | 'password' | 'email';
  /** How many characters of `value` start selected. All of them by default. */
  select?: number;
  run?(answer: string): Promise<unknown>;
}

export async function confirm(prompt: Confirmation): Promise<boolean> {
  const confirmed = await openDialog<boolean>({
    title: prompt.title,
    render: (dialog) =>
      renderForm(prompt, dialog, nothing, async () => {
        await prompt.run?.();
        return true;
      }),
  });
  return confirmed ?? false;
}

/** Asks for one line of text. */
export function ask(question: Question): Promise<string | undefined> {
  const { label, value = '', type = 'text', select = value.length } = question;
  const preselect = {
    once: true,
    handleEvent: ({ target }: Event) =>
      type === 'text' && (target as HTMLInputElement).setSelectionRange(0, select),
  };
  const field = html`<label class="field">
    ${label}
    <input
      name="answer"
      type=${type}
      value=${value}
      required
      autofocus
      autocomplete="off"
      @focus=${preselect}
    />
  </label>`;
  return openDialog<string>({
    title: question.title,
    render: (dialog) =>
      renderForm(question, dialog, field, async (answer) => {
        await question.run?.(answer);
        return answer;
      }),
  });
}

function renderForm<T>(
  { text, action: label, danger }: Prompt,
  { action, close }: DialogHandle<T>,
  field: TemplateResult | typeof nothing,
  finish: (answer: string) => Promise<T>,
): TemplateResult {
  return html`<form
    class="stack"
    @submit=${action.submit(async (read) => close(await finish(read('answer'))))}
  >
    ${text ? html`<p class="muted">${text}</p>` : nothing} ${field} ${action.renderError()}
    <div class="actions">
      <button type="button" ?autofocus=${field === nothing} @click=${() => close()}>Cancel</button>
      ${action.renderSubmit(label, { danger })}
    </div>
  </form>`;
}
