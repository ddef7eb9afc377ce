import { html, nothing, type TemplateResult } from 'lit';
import { USERNAME_RULE } from '../../common/accounts/typed-text.ts';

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

export function passwordField(): TemplateResult {
  return html`<label class="field">
    Password
    <input name="password" type="password" autocomplete="current-password" required />
  </label>`;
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
