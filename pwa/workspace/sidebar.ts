import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import {
  ChevronsUpDown,
  House,
  type IconNode,
  LogOut,
  Monitor,
  Moon,
  Plus,
  Settings,
  Sun,
  SunMoon,
} from 'lucide';
import { nano } from '../bridge/bridge.ts';
import '../rooms/invitations.ts';
import { currentAddress, href, navigate } from '../shell/address.ts';
import { logo } from '../shell/logo.ts';
import { chooseTheme, currentTheme, type Theme } from '../shell/theme.ts';
import { NanoElement } from '../ui/element.ts';
import { icon, iconButton } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { type MenuEntry, openMenu } from '../ui/menu.ts';
import { CREATE_MENU } from './actions.ts';
import { navigationRowStyles } from './groups.styles.ts';
import './groups.ts';

@customElement('nano-sidebar')
export class Sidebar extends NanoElement {
  static override styles = [
    navigationRowStyles,
    css`
      nav {
        display: flex;
        flex-direction: column;
        height: 100%;
        padding: 0 8px max(8px, env(safe-area-inset-bottom));
        background: var(--surface-sunken);
      }
      .top {
        flex: none;
        justify-content: space-between;
        height: 56px;
        padding-left: 8px;
      }
      nav > .entry {
        flex: none;
        margin-bottom: 1px;
      }
      .scroller {
        flex: 1;
        margin-top: 10px;
        overflow-y: auto;
      }
      button.account {
        justify-content: start;
        gap: 10px;
        min-height: 44px;
        padding: 0 8px;
        text-align: start;
      }
    `,
  ];

  private readonly account = new Live(this, {
    load: () => nano.accounts.current(),
    on: ['accounts.changed'],
  });

  override connectedCallback(): void {
    super.connectedCallback();
    window.addEventListener('hashchange', this.redraw);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    window.removeEventListener('hashchange', this.redraw);
  }

  override render(): TemplateResult {
    const [page = '', id] = currentAddress().segments;
    const { username = '', avatar } = this.account.value ?? {};
    const link = (target: string, symbol: IconNode, label: string): TemplateResult =>
      html`<a class="entry" href=${href(target)} aria-current=${page === target ? 'page' : nothing}
        >${icon(symbol)}${label}</a
      >`;
    return html`<nav aria-label="Workspace">
      <div class="top row">
        ${logo(26)}${iconButton(Plus, 'Add', (event) => openMenu(event, CREATE_MENU))}
      </div>
      ${link('', House, 'Home')} ${link('computers', Monitor, 'Computers')}
      <div class="scroller">
        <nano-invitations></nano-invitations>
        <nano-workspace-groups .open=${id}></nano-workspace-groups>
      </div>
      <button
        class="quiet account"
        aria-label="Account: ${username}"
        @click=${(event: Event) => openMenu(event, accountMenu())}
      >
        <nano-avatar .name=${username} .image=${avatar}></nano-avatar>
        <span class="grow truncate">${username}</span>
        <span class="muted">${icon(ChevronsUpDown)}</span>
      </button>
    </nav>`;
  }

  private readonly redraw = (): void => this.requestUpdate();
}

function accountMenu(): MenuEntry[] {
  const theme = (value: Theme, label: string, symbol: IconNode): MenuEntry => {
    return { label, icon: symbol, checked: currentTheme() === value, run: () => chooseTheme(value) };
  };
  return [
    { label: 'Settings', icon: Settings, run: () => navigate(href('settings/account')) },
    'divider',
    theme('system', 'Follow the system', SunMoon),
    theme('light', 'Light', Sun),
    theme('dark', 'Dark', Moon),
    'divider',
    { label: 'Sign out', icon: LogOut, run: async () => (await import('../accounts/sign-out.ts')).signOut() },
  ];
}
