import { html, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { href, navigate } from '../shell/address.ts';
import { NanoElement } from '../ui/element.ts';
import './new-account-form.ts';
import { entryStyles } from './styles.ts';

/** The first account of a relay that runs without an agent beside it. */
@customElement('nano-claim-page')
export class ClaimPage extends NanoElement {
  static override styles = entryStyles;

  @property() secret = '';

  override render(): TemplateResult {
    return html`<div class="stack">
      <header>
        <h1>Create the first account</h1>
        <p class="muted">Your relay is running. This link works once.</p>
      </header>
      <nano-new-account-form
        .secret=${this.secret}
        @created=${() => navigate(href('recovery-key'), { replace: true })}
      ></nano-new-account-form>
      <footer>
        <p>Done this already? <a href=${href('sign-in')}>Sign in</a></p>
      </footer>
    </div>`;
  }
}
