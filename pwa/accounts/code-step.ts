import { html, nothing, type TemplateResult } from 'lit';
import { ref } from 'lit/directives/ref.js';
import type { SecondFactor } from '../../common/accounts/schemas.ts';
import { hasCode } from '../../common/errors.ts';
import type { Action } from '../ui/action.ts';
import { codeField, focusFirstField } from './fields.ts';

type Attempt = (factor: SecondFactor) => Promise<unknown>;

/** The part of a form that appears when the relay asks for a two-factor code. */
export class CodeStep {
  private hint?: string;
  private mailedAgain = false;
  private lastAttempt?: Attempt;

  get asked(): boolean {
    return this.hint !== undefined;
  }

  /** Resolves to false if the relay wants a code first. */
  attempt(data: FormData, attempt: Attempt): Promise<boolean> {
    this.lastAttempt = attempt;
    return this.run(attempt, { code: data.get('code')?.toString() });
  }

  render(action: Action): TemplateResult | typeof nothing {
    if (this.hint === undefined) return nothing;
    return html`<div class="stack tight" ${ref(focusFirstField)}>
      ${codeField('code', 'Code', this.mailedAgain ? `Sent. ${this.hint}` : this.hint)}
      <p class="small">
        <button type="button" class="link" @click=${() => action.run(() => this.mailCode())}>
          Mail me a new code
        </button>
      </p>
    </div>`;
  }

  private async mailCode(): Promise<void> {
    if (this.lastAttempt) await this.run(this.lastAttempt, { mailCode: true });
    this.mailedAgain = true;
  }

  private async run(attempt: Attempt, factor: SecondFactor): Promise<boolean> {
    try {
      await attempt(factor);
      return true;
    } catch (error) {
      if (!hasCode(error, 'needs-code')) throw error;
      this.hint = error.message;
      return false;
    }
  }
}
