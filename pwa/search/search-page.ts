import { html, nothing, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { CloudOff, History, Hourglass, Lightbulb, SearchX, TriangleAlert } from 'lucide';
import { hasCode, messageOf } from '../../common/errors.ts';
import { fullDriveNote, type Source } from '../../common/search/results.ts';
import { counted } from '../../common/wording/amounts.ts';
import { nano } from '../bridge/bridge.ts';
import { guestToken, navigate } from '../shell/address.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { emptyState, errorState, skeleton } from '../ui/states.ts';
import { fileRow, messageRow, roomRow } from './hit-rows.ts';
import { ENTER_BOX, ENTER_RESULTS, searchHref } from './search-address.ts';
import { SearchController } from './search-controller.ts';
import { searchPageStyles } from './search-page.styles.ts';
import { searchTips } from './search-tips.ts';

const ENGINES: Record<Source['engine'], string> = {
  solr: 'Solr',
  lunr: 'Lunr',
  device: 'Lunr on this device',
};
const LIST = new Intl.ListFormat('en');

@customElement('nano-search-page')
export class SearchPage extends NanoElement {
  static override styles = searchPageStyles;

  @property() query = '';
  /** The room whose frame shows the page. */
  @property() room?: string;
  @property({ type: Boolean }) everywhere = false;

  private readonly search = new SearchController(this, () => ({
    query: this.query,
    room: this.everywhere && !guestToken() ? undefined : this.room,
  }));

  private readonly people = new Live(this, {
    key: () => this.peopleIds.join(),
    load: async () => {
      const profiles = this.peopleIds.length > 0 ? await nano.accounts.profiles(this.peopleIds) : [];
      return new Map(profiles.map((profile) => [profile.id, profile]));
    },
  });

  override connectedCallback(): void {
    super.connectedCallback();
    window.addEventListener(ENTER_RESULTS, this.focusFirst);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    window.removeEventListener(ENTER_RESULTS, this.focusFirst);
  }

  override render(): TemplateResult {
    return html`<div class="page" @keydown=${this.moveFocus}>
      <div class="row top">
        ${this.renderScopes()}
        <p class="grow summary muted small" role="status">${this.summary}</p>
      </div>
      ${this.renderBody()}
    </div>`;
  }

  private get peopleIds(): string[] {
    const messages = this.search.device?.messages ?? [];
    const ids = messages.flatMap(({ author, chat }) =>
      chat.kind === 'dialogue' ? [author, chat.id] : [author],
    );
    return [...new Set(ids)].sort();
  }

  private get total(): number {
    const { files, device } = this.search;
    return (files?.total ?? 0) + (device?.rooms.length ?? 0) + (device?.messageTotal ?? 0);
  }

  private get summary(): string {
    const { files, device, error, busy } = this.search;
    if (error !== undefined || (!files && !device)) return busy ? 'Searching…' : '';
    const engines = [...new Set(files?.sources.map(({ engine }) => ENGINES[engine]))];
    return `${counted(this.total, 'result')} · ${engines.length > 0 ? LIST.format(engines) : ENGINES.device}`;
  }

  private renderScopes(): unknown {
    if (!this.room || guestToken()) return nothing;
    const scope = (label: string, everywhere: boolean): TemplateResult => {
      const target = searchHref(this.room, this.query, everywhere);
      const choose = (event: Event): void => {
        event.preventDefault();
        navigate(target, { replace: true });
      };
      return html`<a
        href=${target}
        aria-current=${everywhere === this.everywhere ? 'true' : nothing}
        @click=${choose}
        >${label}</a
      >`;
    };
    return html`<nav class="scopes" aria-label="Where to search">
      ${scope('This room', false)} ${scope('Everywhere', true)}
    </nav>`;
  }

  private renderBody(): unknown {
    const { files, device, error, refresh } = this.search;
    if (this.query.trim() === '') return searchTips();
    if (hasCode(error, 'invalid-query', 'limit-exceeded')) {
      return html`<p class="callout accent" role="alert">${icon(Lightbulb)} ${messageOf(error)}</p>
        ${searchTips()}`;
    }
    if (error !== undefined) return errorState(error, refresh);
    if (!files && !device) return skeleton();
    return html`${notices(files?.sources ?? [])}
    ${this.total === 0 ? this.renderNothing() : this.renderHits()} ${this.renderOlderMessages()}`;
  }

  private renderOlderMessages(): unknown {
    const { device, busy, allMessages, searchAllMessages } = this.search;
    if (!device?.hasOlderMessages) return nothing;
    const isFetching = allMessages && busy;
    return html`<p class="callout">
      ${icon(History)} <span class="grow">In long chats, only the recent messages were searched.</span>
      <button class="link" ?disabled=${isFetching} @click=${searchAllMessages}>
        ${isFetching ? 'Fetching…' : 'Search all messages'}
      </button>
    </p>`;
  }

  private renderHits(): TemplateResult {
    const { files, device, completed } = this.search;
    const people = this.people.value ?? new Map();
    return html`${completed ? html`<p class="muted small">Showing words that start with what you typed.</p>` : nothing}
    ${this.renderSection('Rooms', device?.rooms.map(roomRow), 0)}
    ${this.renderSection('Files', files?.hits.map(fileRow), files?.total)}
    ${this.renderSection(
      'Messages',
      device?.messages.map((hit) => messageRow(hit, people)),
      device?.messageTotal,
    )}`;
  }

  private renderSection(title: string, rows: TemplateResult[] = [], total = 0): unknown {
    if (rows.length === 0) return nothing;
    const { canShowMore, showMore } = this.search;
    const more = html`<button class="more" @click=${showMore}>Show more ${title.toLowerCase()}</button>`;
    return html`<section aria-label=${title}>
      <h2>${title}</h2>
      <ul>
        ${rows}
      </ul>
      ${total > rows.length && canShowMore ? more : nothing}
    </section>`;
  }

  private renderNothing(): TemplateResult {
    const wider = !this.everywhere && !guestToken() ? searchHref(this.room, this.query, true) : undefined;
    return emptyState({
      icon: SearchX,
      title: 'No matches',
      text: 'Check the spelling, or try fewer words.',
      actions: wider && html`<a class="button" href=${wider}>Search everywhere</a>`,
    });
  }

  private get links(): HTMLElement[] {
    return [...this.renderRoot.querySelectorAll<HTMLElement>('.hit')];
  }

  private readonly focusFirst = (): void => this.links[0]?.focus();

  private moveFocus(event: KeyboardEvent): void {
    const { links } = this;
    const at = links.findIndex((link) => link.parentElement?.contains(event.target as Node));
    const targets: Record<string, number> = {
      ArrowDown: at + 1,
      ArrowUp: at - 1,
      Home: 0,
      End: links.length - 1,
      Escape: -1,
    };
    const target = targets[event.key];
    if (at < 0 || target === undefined) return;
    event.preventDefault();
    if (target < 0) window.dispatchEvent(new Event(ENTER_BOX));
    else links[target]?.focus();
  }
}

/** Names the rooms whose files are missing from the results, and says why. */
function notices(sources: Source[]): TemplateResult[] {
  const named = (rooms: Source[]): string => LIST.format(rooms.map(({ roomName }) => `“${roomName}”`));
  const reasons = new Set(sources.flatMap(({ problem }) => problem?.message ?? []));
  const indexing = sources.filter((source) => source.indexing);
  const missed = [...reasons].map((reason) => {
    const rooms = named(sources.filter(({ problem }) => problem?.message === reason));
    return html`<p class="callout warning">
      ${icon(CloudOff)} <span>In ${rooms}, only files saved on this device were searched. ${reason}</span>
    </p>`;
  });
  const full = sources
    .filter((source) => source.full)
    .map(
      (room) =>
        html`<p class="callout warning">
          ${icon(TriangleAlert)} <span>${fullDriveNote(named([room]))}</span>
        </p>`,
    );
  if (indexing.length === 0) return [...missed, ...full];
  const note = `Files in ${named(indexing)} are still being read, so some may be missing.`;
  return [...missed, ...full, html`<p class="callout">${icon(Hourglass)} <span>${note}</span></p>`];
}
