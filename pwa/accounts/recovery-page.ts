import { html, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { continueAfterSignIn, navigate } from '../shell/address.ts';
import { NanoElement } from '../ui/element.ts';
import './recovery-offer.ts';

/** Offers a recovery key to someone who has just made an account. */
@customElement('nano-recovery-page')
export class RecoveryPage extends NanoElement {
  /** The page that they were on their way to. */
  @property() next = '';

  override render(): TemplateResult {
    return html`<div class="stack">
      <h1>Your recovery key</h1>
      <nano-recovery-offer @done=${this.leave}></nano-recovery-offer>
    </div>`;
  }

  private leave(): void {
    // Only a fragment: anyone can write a link with this parameter.
    if (this.next.startsWith('#/')) navigate(this.next, { replace: true });
    else continueAfterSignIn();
  }
}
