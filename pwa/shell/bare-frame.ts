import { css, html, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { NanoElement } from '../ui/element.ts';
import { href } from './address.ts';
import { logo } from './logo.ts';

/** One card under the logo, for pages outside the workspace. */
@customElement('nano-bare-frame')
export class BareFrame extends NanoElement {
  static override styles = css`
    :host {
      display: flex;
      flex-direction: column;
      align-items: center;
      gap: 24px;
      min-height: 100dvh;
      padding: clamp(24px, 9vh, 96px) 16px 24px;
      box-sizing: border-box;
      background: radial-gradient(60% 320px at 50% 0, var(--accent-soft), transparent), var(--surface-sunken);
    }
    main.card {
      width: min(100%, 440px);
      padding: clamp(20px, 5vw, 32px);
      border-radius: 16px;
    }
    footer {
      text-align: center;
    }
    footer a {
      color: inherit;
    }
  `;

  override render(): TemplateResult {
    return html`<header>${logo(34)}</header>
      <main class="card"><slot></slot></main>
      <footer class="muted small">End-to-end encrypted · <a href=${href('about')}>About Nano</a></footer>`;
  }
}
