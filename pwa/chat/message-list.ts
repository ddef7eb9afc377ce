import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { customElement, property, query, state } from 'lit/decorators.js';
import { repeat } from 'lit/directives/repeat.js';
import { ArrowDown, MessagesSquare } from 'lucide';
import type { Chat, ShownMessage, TimelineRow } from '../../common/chat/chat.ts';
import { formatAge } from '../../common/wording/amounts.ts';
import { nano } from '../bridge/bridge.ts';
import { formatDay } from '../ui/dates.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { emptyState, whenLoaded } from '../ui/states.ts';
import { loadTimeline, type NamedTimeline, type Viewer } from './conversation.ts';
import { renderGap, renderMessage, renderPending, type RowContext } from './message-rows.ts';
import { messageStyles } from './messages.styles.ts';

/** Only this stretch of the history is in the page. It slides by `STEP` as the reader nears an end of it. */
const WINDOW = 240;
const STEP = 80;
const NEAR_EDGE_PIXELS = 600;
const AT_END_PIXELS = 40;
const RUN_MS = 5 * 60_000;

/** A chat's history. It follows new messages only while the reader is at its end. */
@customElement('nano-message-list')
export class MessageList extends NanoElement {
  static override styles = messageStyles;

  @property({ attribute: false }) chat!: Chat;
  @property({ attribute: false }) viewer?: Viewer;
  /** The index of a message to bring into view. */
  @property({ attribute: false }) sought?: number;
  @state() private atEnd = true;
  /** Where the divider stands. It stays there while the chat is open. */
  @state() private firstUnread?: number;
  @query('.scroller') private readonly scroller?: HTMLElement;
  private from?: number;
  private seeking = false;
  private marked = 0;

  private readonly timeline = new Live(this, {
    load: () => loadTimeline(this.chat, this.from),
    on: ['chat.changed', 'rooms.changed', 'accounts.profiles', 'connection.changed'],
  });

  /** The viewer's newest message that can still be edited. */
  get lastOwn(): ShownMessage | undefined {
    return this.timeline.value?.rows.findLast((row): row is ShownMessage => {
      return row.type === 'message' && row.author === this.viewer?.id && row.content !== undefined;
    });
  }

  override connectedCallback(): void {
    super.connectedCallback();
    document.addEventListener('visibilitychange', this.markRead);
    void this.findFirstUnread();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    document.removeEventListener('visibilitychange', this.markRead);
  }

  override willUpdate(changed: PropertyValues<this>): void {
    if (changed.has('sought') && this.sought !== undefined) this.seek(this.sought);
  }

  override updated(): void {
    const row = this.seeking && this.renderRoot.querySelector(`[data-index="${this.sought}"]`);
    if (row) {
      row.scrollIntoView({ block: 'center' });
      // The row may be in the stretch that is about to be replaced.
      this.seeking = this.isSliding();
    }
    if (!this.seeking) requestAnimationFrame(() => this.onScroll());
  }

  jumpToLatest(): void {
    this.seeking = false;
    this.atEnd = true;
    this.scroller?.scrollTo({ top: 0 });
    if (this.hasLater()) this.slideTo(undefined);
  }

  override render(): unknown {
    return whenLoaded(this.timeline, (timeline) => {
      const jump = html`<button class="latest" @click=${this.jumpToLatest}>
        ${icon(ArrowDown)}Jump to latest
      </button>`;
      return html`<div
          class="scroller"
          role="log"
          aria-label="Messages"
          aria-live=${this.atEnd ? 'polite' : 'off'}
          tabindex="0"
          @scroll=${this.onScroll}
        >
          ${timeline.rows.length + timeline.pending.length + timeline.from === 0 ? renderEmpty() : this.renderRows(timeline)}
        </div>
        ${this.atEnd ? nothing : jump}`;
    });
  }

  private renderRows(timeline: NamedTimeline): TemplateResult {
    const context: RowContext = {
      chat: this.chat,
      timeline,
      sought: this.sought,
      seek: (index) => this.seek(index),
      openMenu: (source, message) => this.emit('message-menu', { source, message }),
    };
    const rows = this.atEnd
      ? timeline.rows
      : timeline.rows.filter(({ index }) => index < timeline.from + WINDOW);
    const self = this.viewer?.id ?? '';
    const pending = timeline.pending.map((item, at) => {
      return renderPending(
        item,
        self,
        at === 0 && !continues(rows.at(-1), { author: self, time: item.time }),
        context,
      );
    });
    const firstNew = rows.find(({ index }) => index >= (this.firstUnread ?? Infinity));
    return html`<div class="rows">
      <p class="edge muted small">${startOf(timeline)}</p>
      ${repeat(
        rows,
        (row) => (row.type === 'gap' ? row.index : row.id),
        (row, at) => renderRow(row, rows[at - 1], row === firstNew, context),
      )}
      ${this.hasLater() ? nothing : pending}
    </div>`;
  }

  private hasLater(): boolean {
    const { from = 0, length = 0 } = this.timeline.value ?? {};
    return length > from + WINDOW;
  }

  /** Whether another stretch has been asked for than the one that is shown. */
  private isSliding(): boolean {
    const { from, length = 0 } = this.timeline.value ?? {};
    return this.from !== undefined && this.from < length && this.from !== from;
  }

  private seek(index: number): void {
    this.sought = index;
    this.seeking = true;
    this.atEnd = false;
    this.slideTo(Math.max(0, index - STEP));
  }

  private slideTo(from: number | undefined): void {
    this.from = from;
    this.timeline.refresh();
  }

  private onScroll(): void {
    const { scroller } = this;
    const timeline = this.timeline.value;
    if (!scroller || !timeline || (this.seeking && this.isSliding())) return;
    const below = -scroller.scrollTop;
    const above = scroller.scrollHeight - scroller.clientHeight - below;
    this.atEnd = below < AT_END_PIXELS && (this.atEnd || !this.hasLater());
    this.markRead();
    if ((this.from ??= timeline.from) !== timeline.from && timeline.from + STEP < timeline.length) return;
    if (this.atEnd && this.hasLater()) this.slideTo(timeline.length - WINDOW + STEP);
    else if (below < NEAR_EDGE_PIXELS && this.hasLater()) this.slideTo(timeline.from + STEP);
    else if (above < NEAR_EDGE_PIXELS && this.from >= timeline.from && timeline.from > 0) {
      if (!this.atEnd || timeline.length - timeline.from < WINDOW - STEP)
        this.slideTo(Math.max(0, timeline.from - STEP));
    }
  }

  private async findFirstUnread(): Promise<void> {
    const summaries = await nano.chat.summaries().catch(() => []);
    const summary = summaries.find(({ chat }) => chat.id === this.chat.id);
    this.firstUnread = summary?.unread ? summary.read : Infinity;
  }

  private readonly markRead = (): void => {
    const { length = 0, asOf } = this.timeline.value ?? {};
    const seen = this.atEnd && !document.hidden && this.firstUnread !== undefined;
    if (!seen || asOf || !this.viewer?.id || length <= this.marked) return;
    this.marked = length;
    nano.chat.markRead(this.chat, length).catch(() => (this.marked = 0));
  };
}

function renderRow(
  row: TimelineRow,
  before: TimelineRow | undefined,
  firstNew: boolean,
  context: RowContext,
): TemplateResult {
  if (row.type === 'gap') return renderGap(row);
  const day = formatDay(row.time);
  const newDay = before?.type !== 'message' || formatDay(before.time) !== day;
  return html`${newDay ? html`<p class="divider row">${day}</p>` : nothing}
  ${firstNew ? html`<p class="divider unread row">New messages</p>` : nothing}
  ${renderMessage(row, newDay || firstNew || Boolean(row.content?.replyTo) || !continues(before, row), context)}`;
}

function continues(
  before: TimelineRow | undefined,
  { author, time }: Pick<ShownMessage, 'author' | 'time'>,
): boolean {
  return before?.type === 'message' && before.author === author && Math.abs(time - before.time) < RUN_MS;
}

function startOf({ from, asOf }: NamedTimeline): string {
  if (asOf) return `Messages saved on this device ${formatAge(asOf)}`;
  return from > 0 ? 'Loading earlier messages…' : 'This is the start of the chat.';
}

function renderEmpty(): TemplateResult {
  return emptyState({
    icon: MessagesSquare,
    title: 'No messages yet',
    text: 'What is written here is end-to-end encrypted.',
  });
}
