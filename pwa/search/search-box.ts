import { css, html, nothing } from 'lit';
import { customElement, property, query, state } from 'lit/decorators.js';
import { live } from 'lit/directives/live.js';
import { Search, X } from 'lucide';
import { nano } from '../bridge/bridge.ts';
import { guestToken, navigate } from '../shell/address.ts';
import { NanoElement } from '../ui/element.ts';
import { isKeyTaken } from '../ui/focus.ts';
import { icon, iconButton } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { currentSearch, ENTER_BOX, ENTER_RESULTS, searchHref } from './search-address.ts';

const TYPING_PAUSE_MS = 150;

/** The box in the top bar. Typing in it opens the results page, and leaving it empty returns. */
@customElement('nano-search-box')
export class SearchBox extends NanoElement {
  static override styles = css`
    form {
      position: relative;
      display: flex;
      align-items: center;
      --icon-size: 16px;
    }
    form > .icon-svg {
      position: absolute;
      left: 10px;
      color: var(--text-muted);
      pointer-events: none;
    }
    input {
      padding-left: 32px;
      border-color: var(--border);
      background: var(--surface-sunken);
      text-overflow: ellipsis;
      appearance: none;
    }
    input:not(:placeholder-shown) {
      padding-right: var(--control-height);
    }
    input:focus {
      background: var(--surface);
    }
    input::-webkit-search-cancel-button {
      display: none;
    }
    kbd,
    button.icon {
      position: absolute;
      right: 0;
    }
    kbd {
      right: 8px;
      padding: 0 6px;
      color: var(--text-muted);
      font-size: 0.75rem;
      pointer-events: none;
    }
    input:focus ~ kbd {
      display: none;
    }
    /* A phone's top bar has no room to type beside the title. */
    @media (max-width: 520px) {
      form:focus-within {
        position: absolute;
        z-index: 1;
        inset-inline: 8px;
        translate: 0 -50%;
      }
    }
    @media (pointer: coarse), (max-width: 760px) {
      kbd {
        display: none;
      }
    }
  `;

  @property() room?: string;
  @state() private typed = currentSearch()?.typed ?? '';
  @query('input') private readonly input?: HTMLInputElement;
  private pause?: number;
  /** The page that was open before the search. */
  private origin?: string;

  /** A guest who may only upload has nothing to search. */
  private readonly isPointless = new Live(this, {
    key: () => this.room,
    load: async () => Boolean(this.room && guestToken() && !(await nano.rooms.get(this.room)).can.read),
  });

  override connectedCallback(): void {
    super.connectedCallback();
    window.addEventListener('keydown', this.focusOnSlash);
    window.addEventListener('hashchange', this.followAddress);
    window.addEventListener(ENTER_BOX, this.takeFocus);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    clearTimeout(this.pause);
    window.removeEventListener('keydown', this.focusOnSlash);
    window.removeEventListener('hashchange', this.followAddress);
    window.removeEventListener(ENTER_BOX, this.takeFocus);
  }

  override render(): unknown {
    if (this.isPointless.value) return nothing;
    return html`<form role="search" @submit=${this.submit}>
      ${icon(Search)}
      <input
        type="search"
        aria-label="Search"
        aria-keyshortcuts="/"
        placeholder="Search"
        autocomplete="off"
        autocapitalize="none"
        spellcheck="false"
        enterkeyhint="search"
        .value=${live(this.typed)}
        @input=${this.noteInput}
        @keydown=${this.handleKey}
      />
      ${this.typed ? iconButton(X, 'Clear the search', this.leave) : html`<kbd aria-hidden="true">/</kbd>`}
    </form>`;
  }

  private noteInput(): void {
    this.typed = this.input?.value ?? '';
    clearTimeout(this.pause);
    this.pause = window.setTimeout(() => this.showResults(), TYPING_PAUSE_MS);
  }

  private submit(event: Event): void {
    event.preventDefault();
    this.showResults();
    // On a phone, the keyboard would hide the results.
    if (matchMedia('(pointer: coarse)').matches) this.input?.blur();
  }

  private handleKey(event: KeyboardEvent): void {
    if (event.isComposing || (event.key !== 'Escape' && event.key !== 'ArrowDown')) return;
    event.preventDefault();
    if (event.key === 'ArrowDown') window.dispatchEvent(new Event(ENTER_RESULTS));
    else if (this.typed || this.origin) this.leave();
    else this.input?.blur();
  }

  /** A whole search is one step in the history. */
  private showResults(): void {
    clearTimeout(this.pause);
    this.pause = undefined;
    const current = currentSearch();
    if (!current && this.typed.trim() === '') return;
    if (!current) this.origin = location.hash;
    navigate(searchHref(this.room, this.typed, current?.everywhere ?? false), { replace: Boolean(current) });
  }

  private readonly leave = (): void => {
    this.typed = '';
    this.input?.focus();
    if (this.origin && currentSearch()) navigate(this.origin, { replace: true });
    else this.showResults();
  };

  private readonly followAddress = (): void => {
    const current = currentSearch();
    // The address trails what is being typed.
    if (current && this.pause !== undefined) return;
    clearTimeout(this.pause);
    this.pause = undefined;
    this.typed = current?.typed ?? '';
    if (!current) this.origin = undefined;
  };

  private readonly focusOnSlash = (event: KeyboardEvent): void => {
    if (event.key !== '/' || event.defaultPrevented || event.ctrlKey || event.metaKey) return;
    if (isKeyTaken(event)) return;
    event.preventDefault();
    this.takeFocus();
    this.input?.select();
  };

  private readonly takeFocus = (): void => this.input?.focus();
}
