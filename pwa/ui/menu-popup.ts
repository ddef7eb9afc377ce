import '@awesome.me/webawesome/dist/components/dropdown/dropdown.js';
import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { Check } from 'lucide';
import { NanoElement } from './element.ts';
import { focusedElement } from './focus.ts';
import { icon } from './icon.ts';
import type { MenuEntry, MenuItem } from './menu.ts';
import { attempt } from './toast.ts';

const PHONE_PIXELS = 560;
const MARGIN_PIXELS = 8;
const ROW_PIXELS = 44;

@customElement('nano-menu')
class MenuPopup extends NanoElement {
  static override styles = css`
    .anchor {
      position: fixed;
      pointer-events: none;
    }
    wa-dropdown::part(menu) {
      min-width: 200px;
      max-width: min(320px, 90vw);
      padding: 4px;
    }
    wa-dropdown-item {
      min-height: var(--control-height);
      padding: 4px 10px;
      outline-offset: -2px;
      --icon-size: 16px;
    }
    wa-dropdown-item:not([variant='danger']) [slot='icon'] {
      color: var(--text-muted);
    }
    small {
      display: block;
      white-space: normal;
    }
    hr {
      width: 100%;
      margin: 4px 0;
      border: 0;
      border-top: 1px solid var(--border);
    }
    @media (pointer: coarse) {
      .shortcut {
        display: none;
      }
    }
    @media (max-width: ${PHONE_PIXELS}px) {
      wa-dropdown::part(menu) {
        width: calc(100vw - 24px);
        max-width: none;
        border-radius: 16px;
        box-shadow: 0 0 0 100vmax #0c0d1280;
      }
    }
  `;

  @property({ attribute: false }) anchor!: DOMRect;
  @property({ attribute: false }) entries: (MenuItem | 'divider')[] = [];
  private readonly opener = focusedElement();

  override async firstUpdated(): Promise<void> {
    const dropdown = this.renderRoot.querySelector('wa-dropdown');
    await dropdown?.updateComplete;
    if (dropdown) dropdown.open = true;
  }

  override render(): TemplateResult {
    const { box, placement } = place(this.anchor, this.entries);
    const { x, y, width, height } = box;
    return html`<wa-dropdown
      placement=${placement}
      distance="4"
      @wa-select=${this.choose}
      @wa-after-hide=${this.leave}
    >
      <button
        slot="trigger"
        class="anchor"
        tabindex="-1"
        aria-label="Menu"
        style="left: ${x}px; top: ${y}px; width: ${width}px; height: ${height}px; min-height: 0; padding: 0; opacity: 0"
      ></button>
      ${this.entries.map((entry, index) => (entry === 'divider' ? html`<hr />` : renderItem(entry, index)))}
    </wa-dropdown>`;
  }

  private choose(event: CustomEvent<{ item: { value: string } }>): void {
    const entry = this.entries[Number(event.detail.item.value)];
    event.preventDefault();
    this.leave();
    if (typeof entry === 'object') void attempt(entry.run);
  }

  private leave(): void {
    const focus = focusedElement();
    if (this.matches(':focus-within') || focus === document.body) this.opener?.focus({ preventScroll: true });
    this.remove();
  }
}

/** Under or above the anchor where it fits, and else beside it. On a phone it is a sheet at the bottom. */
function place(anchor: DOMRect, entries: unknown[]): { box: DOMRect; placement: string } {
  const bottom = innerHeight - MARGIN_PIXELS;
  if (innerWidth <= PHONE_PIXELS) return { box: new DOMRect(innerWidth / 2, bottom), placement: 'top' };
  const side = anchor.width > 0 && anchor.x > innerWidth / 2 ? 'end' : 'start';
  const needed = entries.length * ROW_PIXELS;
  if (Math.max(anchor.top, bottom - anchor.bottom) >= needed)
    return { box: anchor, placement: `bottom-${side}` };
  return { box: new DOMRect(side === 'end' ? anchor.left : anchor.right, bottom), placement: `top-${side}` };
}

function renderItem(item: MenuItem, index: number): TemplateResult {
  return html`<wa-dropdown-item
    value=${index}
    variant=${item.danger ? 'danger' : 'default'}
    ?disabled=${Boolean(item.disabled)}
    aria-current=${item.checked ?? nothing}
  >
    ${item.icon ? html`<span slot="icon">${icon(item.icon)}</span>` : nothing} ${item.label}
    ${item.disabled ? html`<small>${item.disabled}</small>` : nothing}
    <span slot="details" aria-hidden="true"
      >${item.checked ? icon(Check) : html`<span class="shortcut">${item.shortcut}</span>`}</span
    >
  </wa-dropdown-item>`;
}

export function showMenu(anchor: DOMRect, entries: MenuEntry[]): void {
  const present = entries.filter((entry) => entry !== false && entry !== undefined);
  const separates = (index: number): boolean =>
    typeof present[index + 1] === 'object' && present.slice(0, index).some((entry) => entry !== 'divider');
  const menu = new MenuPopup();
  menu.anchor = anchor;
  menu.entries = present.filter((entry, index) => entry !== 'divider' || separates(index));
  // Under an open dialog the rest of the page is inert.
  const dialog = [...document.querySelectorAll('nano-dialog')].at(-1)?.shadowRoot?.querySelector('dialog');
  (dialog ?? document.body).append(menu);
}
