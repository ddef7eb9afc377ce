import { html, type LitElement, nothing, type TemplateResult } from 'lit';
import {
  checkPasswordStrength,
  MINIMUM_SCORE,
  type PasswordStrength,
  ratePassword,
} from '../../common/accounts/password-strength.ts';
import { passwordField } from './fields.ts';

const VERDICTS = [
  'Far too easy to guess.',
  'Too easy to guess.',
  'Still too easy to guess.',
  'Good.',
  'Strong.',
];

/** A form's field for a new password, rated as it is typed. */
export class NewPassword {
  private strength?: PasswordStrength;

  /** `personal` holds what the password should not be made of, besides the form's own email and username. */
  constructor(
    private readonly host: Pick<LitElement, 'requestUpdate'>,
    private readonly personal: string[] = [],
  ) {}

  /** The password, unless it is too weak. */
  async read(data: FormData): Promise<string> {
    const password = String(data.get('password'));
    await checkPasswordStrength(password, this.personalWords(data));
    return password;
  }

  render(label = 'Password'): TemplateResult {
    const { strength } = this;
    const colour = strength && strength.score >= MINIMUM_SCORE ? 'var(--success)' : 'var(--danger)';
    const verdict = strength
      ? html`<strong>${VERDICTS[strength.score]}</strong> ${strength.advice || nothing}`
      : 'A few unrelated words make a good one.';
    const content = html`<progress
        aria-hidden="true"
        max="5"
        value=${strength ? strength.score + 1 : 0}
        style="--progress-color: ${colour}"
      ></progress>
      <small id="strength" role="status">${verdict}</small>`;
    return passwordField({ label, rating: { onInput: this.rate, content } });
  }

  private readonly rate = async ({ target }: Event): Promise<void> => {
    const input = target as HTMLInputElement;
    const { value, form } = input;
    const words = this.personalWords(new FormData(form ?? undefined));
    // If zxcvbn cannot be loaded, submitting says so.
    const strength = value ? await ratePassword(value, words).catch(() => undefined) : undefined;
    if (input.value !== value) return;
    this.strength = strength;
    this.host.requestUpdate();
  };

  private personalWords(data: FormData): string[] {
    return [...this.personal, ...['email', 'username'].map((name) => String(data.get(name) ?? ''))];
  }
}
