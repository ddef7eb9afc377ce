import { html, type TemplateResult } from 'lit';
import { customElement, property, query, state } from 'lit/decorators.js';
import { Check, Copy } from 'lucide';
import { NanoElement } from './element.ts';
import { icon } from './icon.ts';

const CONFIRMATION_MS = 2_000;

/** A link or a key, with a button that copies it. */
@customElement('nano-copy-field')
export class CopyField extends NanoElement {
  @property() label = '';
  @property() value = '';
  @state() private copied = false;
  @query('input') private readonly input!: HTMLInputElement;

  override render(): TemplateResult {
    return html`<div class="row">
      <input readonly aria-label=${this.label} .value=${this.value} @focus=${() => this.input.select()} />
      <button type="button" class="primary" @click=${this.copy}>
        ${icon(this.copied ? Check : Copy)}<span aria-live="polite">${this.copied ? 'Copied' : 'Copy'}</span>
      </button>
    </div>`;
  }

  private async copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(this.value);
      this.copied = true;
      setTimeout(() => (this.copied = false), CONFIRMATION_MS);
    } catch {
      this.input.focus(); // The browser refused, so leave the text selected for copying by hand.
    }
  }
}
