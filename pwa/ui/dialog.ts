import { css, html, type TemplateResult } from 'lit';
import { customElement, property, query } from 'lit/decorators.js';
import { X } from 'lucide';
import { Action } from './action.ts';
import { NanoElement } from './element.ts';
import { iconButton } from './icon.ts';

export interface DialogHandle<T> {
  close(result?: T): void;
  /** For the dialog's form: `@submit=${action.submit(…)}`, `action.renderError()`. */
  action: Action;
  /** Renders the content again. */
  update(): void;
}

export interface DialogOptions<T> {
  title: string;
  wide?: boolean;
  /** The content. Its `autofocus` element gets the focus. An element of its own closes it with a `close` event. */
  render(dialog: DialogHandle<T>): unknown;
}

@customElement('nano-dialog')
class Dialog extends NanoElement {
  static override styles = css`
    dialog {
      width: 440px;
      max-width: calc(100vw - 32px);
      max-height: calc(100dvh - 48px);
      padding: 0;
      border: 1px solid var(--border);
      border-radius: 14px;
      background: var(--surface-raised);
      box-shadow: var(--shadow-large);
      color: inherit;
    }
    dialog.wide {
      width: 620px;
    }
    dialog::backdrop {
      background: #0c0d1280;
    }
    header {
      padding: 12px 12px 4px 20px;
    }
    .content {
      padding: 4px 20px 20px;
    }
    @media (max-width: 560px) {
      dialog,
      dialog.wide {
        width: 100%;
        max-width: none;
        margin-bottom: 0;
        padding-bottom: env(safe-area-inset-bottom);
        border-radius: 16px 16px 0 0;
      }
    }
  `;

  @property({ attribute: false }) options!: DialogOptions<unknown>;
  @query('dialog') private readonly dialog!: HTMLDialogElement;
  onClosed?: (result: unknown) => void;
  private result: unknown;

  private readonly handle: DialogHandle<unknown> = {
    action: new Action(this),
    update: () => this.requestUpdate(),
    close: (result) => {
      this.result = result;
      this.dialog.close();
    },
  };

  override connectedCallback(): void {
    super.connectedCallback();
    window.addEventListener('hashchange', this.dismiss);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    window.removeEventListener('hashchange', this.dismiss);
  }

  override firstUpdated(): void {
    this.dialog.showModal();
  }

  override render(): TemplateResult {
    const { title, wide, render } = this.options;
    return html`<dialog class=${wide ? 'wide' : ''} aria-labelledby="title" @close=${this.closed}>
      <header class="row">
        <h2 id="title" class="grow">${title}</h2>
        ${iconButton(X, 'Close', this.dismiss)}
      </header>
      <div
        class="content stack"
        @close=${(event: CustomEvent) => this.handle.close(event.detail ?? undefined)}
      >
        ${render(this.handle)}
      </div>
    </dialog>`;
  }

  private readonly dismiss = (): void => this.dialog.close();

  private closed(event: Event): void {
    if (event.target !== this.dialog) return;
    this.remove();
    this.onClosed?.(this.result);
  }
}

/** Resolves when the dialog closes: to its result, or to undefined if it was dismissed. */
export function openDialog<T = void>(options: DialogOptions<T>): Promise<T | undefined> {
  return new Promise((resolve) => {
    const dialog = new Dialog();
    dialog.options = options;
    dialog.onClosed = (result) => resolve(result as T | undefined);
    document.body.append(dialog);
  });
}
