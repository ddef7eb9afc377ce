import { html, nothing, type TemplateResult } from 'lit';
import { Eye } from 'lucide';
import { USERNAME_RULE } from '../../common/accounts/typed-text.ts';
import { icon } from '../ui/icon.ts';

/** Not `type="email"`, which refuses pasted and foreign addresses that Nano understands. */
export function emailField({ label = 'Email', hint = '' } = {}): TemplateResult {
  return html`<label class="field">
    ${label}
    <input
      name="email"
      inputmode="email"
      autocomplete="username"
      autocapitalize="none"
      spellcheck="false"
      required
      autofocus
    />
    ${hint ? html`<small>${hint}</small>` : nothing}
  </label>`;
}

interface PasswordOptions {
  label?: string;
  /** For a password that is being chosen: what hears each key, and what to show under the field. */
  rating?: { onInput(event: Event): unknown; content: unknown };
}

export function passwordField({ label = 'Password', rating }: PasswordOptions = {}): TemplateResult {
  return html`<div class="field">
    <label for="password" style="font-weight: inherit">${label}</label>
    <div style="position: relative">
      <input
        id="password"
        name="password"
        type="password"
        autocomplete=${rating ? 'new-password' : 'current-password'}
        autocapitalize="none"
        spellcheck="false"
        aria-describedby=${rating ? 'strength' : nothing}
        required
        style="padding-inline-end: var(--control-height)"
        @input=${rating?.onInput}
      />
      <button
        type="button"
        class="icon"
        aria-label="Show what I type"
        aria-pressed="false"
        style="position: absolute; inset-inline-end: 0"
        @click=${toggleShown}
      >
        ${icon(Eye)}
      </button>
    </div>
    ${rating?.content}
  </div>`;
}

function toggleShown({ currentTarget }: Event): void {
  const button = currentTarget as HTMLButtonElement;
  const input = button.previousElementSibling as HTMLInputElement;
  input.type = input.type === 'password' ? 'text' : 'password';
  button.setAttribute('aria-pressed', String(input.type === 'text'));
}

export function usernameField(): TemplateResult {
  return html`<label class="field">
    Username
    <input name="username" autocomplete="nickname" autocapitalize="none" spellcheck="false" required />
    <small>Others see this, and it cannot be changed. Use ${USERNAME_RULE}.</small>
  </label>`;
}

export function codeField(name: string, label: string, hint: unknown): TemplateResult {
  return html`<label class="field">
    ${label}
    <input name=${name} inputmode="numeric" autocomplete="one-time-code" spellcheck="false" required />
    <small role="status" style="overflow-wrap: anywhere">${hint}</small>
  </label>`;
}

export function rememberField({ checked = false } = {}): TemplateResult {
  return html`<label class="choice">
    <input type="checkbox" name="remember" ?checked=${checked} />
    <span>
      Remember me
      <small>
        Stay signed in, and keep what you open on this device, unencrypted, for use offline. Leave it off on a
        shared computer.
      </small>
    </span>
  </label>`;
}

/** Browsers honour `autofocus` only once for a page, and in dialogs. Use this as `${ref(focusFirstField)}`. */
export function focusFirstField(container?: Element): void {
  queueMicrotask(() => {
    const fields = [...(container?.querySelectorAll('input') ?? [])];
    fields.find((field) => field.value === '')?.focus();
  });
}
