import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, state } from 'lit/decorators.js';
import { repeat } from 'lit/directives/repeat.js';
import { CircleAlert, X } from 'lucide';
import { hasCode, messageOf } from '../../common/errors.ts';
import { NanoElement } from './element.ts';
import { icon, iconButton } from './icon.ts';

const SHOWN_MS = 5_000;
const SHOWN_WITH_CHOICE_MS = 12_000;
const MOST_SHOWN = 3;

export interface ToastOptions {
  action?: { label: string; run(): unknown };
  error?: boolean;
  /** Stays until it is dismissed. */
  sticky?: boolean;
}

type Toast = ToastOptions & { message: string };

@customElement('nano-toasts')
class Toasts extends NanoElement {
  static override styles = css`
    :host {
      position: fixed;
      inset: auto 16px calc(76px + env(safe-area-inset-bottom));
      z-index: 100;
      pointer-events: none;
    }
    [aria-live] {
      display: grid;
      justify-items: center;
      gap: 8px;
    }
    .toast {
      max-width: 520px;
      padding: 4px 4px 4px 14px;
      border: 1px solid var(--border);
      border-radius: 10px;
      background: var(--surface-raised);
      box-shadow: var(--shadow-large);
      pointer-events: auto;
    }
    p {
      padding: 6px 0;
    }
    .quiet {
      color: var(--accent-text);
    }
  `;

  @state() private toasts: Toast[] = [];

  show(toast: Toast): void {
    const others = this.toasts.filter(({ message }) => message !== toast.message);
    this.toasts = [...others, toast].filter((each, at, all) => each.sticky || at >= all.length - MOST_SHOWN);
    if (toast.sticky) return;
    setTimeout(() => this.dismiss(toast), toast.action || toast.error ? SHOWN_WITH_CHOICE_MS : SHOWN_MS);
  }

  override render(): TemplateResult {
    return html`<div aria-live="polite">
      ${repeat(
        this.toasts,
        (toast) => toast,
        (toast) => this.renderToast(toast),
      )}
    </div>`;
  }

  private renderToast(toast: Toast): TemplateResult {
    const { message, action, error } = toast;
    const act = (): void => {
      this.dismiss(toast);
      if (action) void attempt(action.run);
    };
    return html`<div class="toast row">
      ${error ? html`<span class="error">${icon(CircleAlert)}</span>` : nothing}
      <p class="grow">${message}</p>
      ${action ? html`<button class="quiet" @click=${act}>${action.label}</button>` : nothing}
      ${iconButton(X, 'Dismiss', () => this.dismiss(toast))}
    </div>`;
  }

  private dismiss(toast: Toast): void {
    this.toasts = this.toasts.filter((other) => other !== toast);
  }
}

// Screen readers announce only what enters a live region that was there before.
const toasts = document.body.appendChild(new Toasts());

export function toast(message: string, options: ToastOptions = {}): void {
  toasts.show({ message, ...options });
}

/** Runs work that has no place of its own for an error, and shows a failure as a toast. */
export async function attempt(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!hasCode(error, 'cancelled')) toast(messageOf(error), { error: true });
  }
}
