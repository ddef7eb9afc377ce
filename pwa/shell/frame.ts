import { html, nothing, type TemplateResult } from 'lit';
import { customElement, property, query } from 'lit/decorators.js';
import { Menu, ShieldAlert } from 'lucide';
import { hasCode } from '../../common/errors.ts';
import { nano } from '../bridge/bridge.ts';
import { announceMessages } from '../chat/notifications.ts';
import '../offline/connection-banner.ts';
import '../search/search-box.ts';
import '../transfers/transfers-panel.ts';
import '../ui/avatar.ts';
import { NanoElement } from '../ui/element.ts';
import { icon, iconButton } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { errorState } from '../ui/states.ts';
import '../workspace/sidebar.ts';
import { frameStyles } from './frame.styles.ts';
import { MediaQuery } from './media-query.ts';
import type { Route } from './route.ts';
import { roomTabs, settingsTabs } from './tabs.ts';

/** The sidebar and the top bar around a page. On a phone the sidebar is a drawer, and a guest has none. */
@customElement('nano-frame')
export class Frame extends NanoElement {
  static override styles = frameStyles;

  @property({ attribute: false }) route!: Route;
  @property() room?: string;
  @property({ type: Boolean }) guest = false;
  @query('dialog') private readonly drawer?: HTMLDialogElement;
  private readonly narrow = new MediaQuery(this, '(max-width: 760px)');
  private stopAnnouncing?: () => void;

  private readonly view = new Live(this, {
    key: () => this.room,
    load: async () => (this.room ? nano.rooms.get(this.room) : undefined),
    on: ['rooms.changed'],
  });

  private readonly summaries = new Live(this, { load: () => nano.chat.summaries(), on: ['chat.summaries'] });

  private readonly hasLicences = new Live(this, {
    key: () => this.route.frame,
    load: async () => this.route.frame === 'settings' && (await nano.accounts.relayInfo()).licences,
  });

  private get isShutOut(): boolean {
    return hasCode(this.view.error, 'not-permitted', 'not-found');
  }

  override connectedCallback(): void {
    super.connectedCallback();
    window.addEventListener('hashchange', this.closeDrawer);
    this.stopAnnouncing = announceMessages();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    window.removeEventListener('hashchange', this.closeDrawer);
    this.stopAnnouncing?.();
  }

  override updated(): void {
    this.renderRoot
      .querySelector('.tabs [aria-current]')
      ?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    const unread = (this.summaries.value ?? []).reduce((sum, summary) => sum + summary.unread, 0);
    document.title = `${unread > 0 ? `(${unread}) ` : ''}${this.view.value?.name ?? this.route.title} · Nano`;
  }

  override render(): TemplateResult {
    const hasDrawer = this.narrow.matches && !this.guest;
    return html`${this.renderSidebar()}
      <div class="column">
        <header>
          ${hasDrawer ? iconButton(Menu, 'Rooms and people', () => this.drawer?.showModal()) : nothing}
          <div class="heading row">${this.renderHeading()}</div>
          ${this.renderTabs()}
          <nano-search-box .room=${this.room}></nano-search-box>
        </header>
        ${this.renderPage()}
      </div>
      <nano-transfers-panel></nano-transfers-panel>`;
  }

  private renderPage(): TemplateResult {
    if (this.isShutOut) return html`<main>${errorState(this.view.error)}</main>`;
    const problem = this.view.value?.problem?.message;
    return html`<nano-connection-banner .room=${this.room}></nano-connection-banner>
      ${problem && html`<p class="callout danger" role="alert">${icon(ShieldAlert)}<span>${problem}</span></p>`}
      <main><slot></slot></main>`;
  }

  private renderSidebar(): unknown {
    if (this.guest) return nothing;
    const sidebar = html`<nano-sidebar></nano-sidebar>`;
    if (!this.narrow.matches) return sidebar;
    const closeOutside = (event: Event): void => {
      const [target, ...around] = event.composedPath();
      if (target === this.drawer || [target, ...around].some((part) => part instanceof HTMLAnchorElement))
        this.closeDrawer();
    };
    return html`<dialog aria-label="Rooms and people" @click=${closeOutside}>${sidebar}</dialog>`;
  }

  private renderHeading(): TemplateResult {
    const room = this.view.value;
    const title = room?.name ?? (this.route.frame === 'settings' ? 'Settings' : this.route.title);
    return html`${room ? html`<nano-avatar square .name=${room.name} .image=${room.avatar}></nano-avatar>` : nothing}
      <h1 class="truncate">${this.room && !room && !this.view.error ? nothing : title}</h1>`;
  }

  private renderTabs(): unknown {
    if (this.route.frame === 'settings') return settingsTabs(this.route, this.hasLicences.value ?? false);
    const unread = this.summaries.value?.find(({ chat }) => chat.id === this.room)?.unread;
    return this.view.value && !this.isShutOut ? roomTabs(this.view.value, this.route, unread) : nothing;
  }

  private readonly closeDrawer = (): void => this.drawer?.close();
}
