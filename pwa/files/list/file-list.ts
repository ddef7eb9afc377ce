import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { customElement, property, query } from 'lit/decorators.js';
import { classMap } from 'lit/directives/class-map.js';
import { repeat } from 'lit/directives/repeat.js';
import { styleMap } from 'lit/directives/style-map.js';
import type { Entry, Order } from '../../../common/drive/entry.ts';
import { joinPath } from '../../../common/drive/path.ts';
import { NanoElement } from '../../ui/element.ts';
import type { Layout } from '../preferences.ts';
import { fileListStyles } from './file-list.styles.ts';
import { compactRowCells, type Item, type Notes, tileCells, wideRowCells } from './item-cells.ts';
import { ListKeys } from './keys.ts';
import { listHeader } from './list-header.ts';
import { LongPress } from './long-press.ts';
import type { Selection } from './selection.ts';
import { Viewport } from './viewport.ts';

export interface MenuRequest {
  source: Event | Element;
  /** None for the folder's own menu. */
  entries: Entry[];
}

/**
 * One folder as rows or tiles. Only those in sight exist, so the focus stays on the list itself.
 * It emits `open` (an entry), `menu` (a request), `sort` (a column) and `in-sight` (entries).
 */
@customElement('nano-file-list')
export class FileList extends NanoElement {
  static override styles = fileListStyles;

  @property() room = '';
  @property() folder = '';
  @property({ attribute: false }) entries: readonly Entry[] = [];
  /** More than there are entries while the rest of a large folder is on its way. */
  @property({ type: Number }) count = 0;
  @property() layout: Layout = 'list';
  @property({ attribute: false }) order!: Order;
  @property({ attribute: false }) selection!: Selection<Entry>;
  @property({ attribute: false }) notesOf!: (entry: Entry) => Notes;
  @property({ type: Boolean }) movable = false;
  @query('.scroller') readonly scroller!: HTMLElement | null;
  readonly viewport = new Viewport(this);
  private readonly keys = new ListKeys(this);
  private readonly press = new LongPress();
  /** A double click opens only what its first click selected, and not what has since come under the pointer. */
  private clicked?: Entry;

  override focus(): void {
    this.scroller?.focus({ preventScroll: true });
  }

  open(entry: Entry): void {
    this.viewport.remember();
    this.emit('open', entry);
  }

  /** Brings an entry into sight, and puts the keyboard on it. */
  async goTo(name: string, { select }: { select: boolean }): Promise<void> {
    await this.updateComplete;
    if (select) this.selection.only(name);
    else this.selection.moveCursor(name);
    this.viewport.show(this.selection.indexOf(name));
  }

  override willUpdate(changed: PropertyValues<this>): void {
    if (changed.get('order')) this.viewport.goTo({ index: 0, hidden: 0 });
    else this.holdStill(changed.get('entries'));
  }

  override updated(): void {
    const { first, end } = this.viewport.window;
    this.emit('in-sight', this.entries.slice(first, end));
  }

  override render(): TemplateResult {
    const { viewport, selection } = this;
    const { first, end, top } = viewport.window;
    const { columns, rowHeight } = viewport.geometry.shape;
    const cursor = selection.indexOf(selection.cursor);
    const indexes = Array.from({ length: Math.max(0, end - first) }, (_, step) => first + step);
    const classes = {
      scroller: true,
      tiles: this.layout === 'grid',
      rows: this.layout === 'list',
      compact: viewport.compact,
      selecting: selection.size > 0,
    };
    const placement = { translate: `0 ${top}px`, '--columns': columns, '--row-height': `${rowHeight}px` };
    const sort = (by: Order['by']): void => this.emit('sort', by);
    return html`<div
      class=${classMap(classes)}
      role="grid"
      tabindex="0"
      aria-label="Files"
      aria-multiselectable="true"
      aria-rowcount=${this.count + Number(viewport.hasHeader)}
      aria-activedescendant=${cursor >= first && cursor < end ? `item-${cursor}` : nothing}
      @scroll=${viewport.scrolled}
      @focusin=${this.focus}
      @keydown=${this.keyPressed}
      @keyup=${({ key }: KeyboardEvent) => key === 'Tab' && this.keys.arrive()}
      @pointerdown=${this.pressed}
      @click=${this.clickedOn}
      @dblclick=${this.doubleClicked}
      @contextmenu=${this.menuAskedFor}
      @dragstart=${this.dragStarted}
    >
      ${viewport.hasHeader ? listHeader({ order: this.order, selection, count: this.count, sort }) : nothing}
      <div
        class="canvas"
        role="rowgroup"
        style=${styleMap({ height: `${viewport.geometry.canvasHeight}px` })}
      >
        <div class="window" role="presentation" style=${styleMap(placement)}>
          ${repeat(
            indexes,
            (index) => this.entries[index]?.name ?? index,
            (index) => this.renderItem(index),
          )}
        </div>
      </div>
    </div>`;
  }

  private renderItem(index: number): TemplateResult {
    const entry = this.entries[index];
    if (!entry)
      return html`<div class="item placeholder" aria-hidden="true"><div class="skeleton"></div></div>`;
    const item = {
      room: this.room,
      path: joinPath(this.folder, entry.name),
      entry,
      notes: this.notesOf(entry),
    };
    return html`<div
      id="item-${index}"
      class=${classMap({ item: true, cursor: entry.name === this.selection.cursor, away: item.notes.away })}
      role="row"
      aria-rowindex=${index + 1 + Number(this.viewport.hasHeader)}
      aria-selected=${this.selection.has(entry.name)}
      draggable=${this.movable}
      data-index=${index}
      data-folder=${entry.type === 'folder' ? item.path : nothing}
    >
      ${this.renderCells(item)}
    </div>`;
  }

  private renderCells(item: Item): TemplateResult {
    if (this.layout === 'grid') return tileCells(item);
    return this.viewport.compact ? compactRowCells(item, this.selection.size > 0) : wideRowCells(item);
  }

  /** When entries come or go above what is in sight, the list scrolls so that nothing seems to move. */
  private holdStill(before: readonly Entry[] | undefined): void {
    const { index, hidden } = this.viewport.place;
    if (!before || (index === 0 && hidden === 0)) return;
    const inSight = before.slice(index, index + this.viewport.geometry.itemsPerPage);
    // One that was changed may have moved far away, as when sorting by date.
    for (const [step, { name, version }] of inSight.entries()) {
      const now = this.selection.indexOf(name);
      if (this.entries[now]?.version !== version) continue;
      if (now - step !== index) this.viewport.goTo({ index: Math.max(0, now - step), hidden });
      return;
    }
  }

  private entryAt({ target }: Event): Entry | undefined {
    return this.entries[Number((target as Element).closest<HTMLElement>('.item')?.dataset.index)];
  }

  private keyPressed(event: KeyboardEvent): void {
    if (event.key === 'ContextMenu' || (event.key === 'F10' && event.shiftKey)) this.showMenuAtCursor();
    else if (!this.keys.handle(event)) return;
    event.preventDefault();
    event.stopPropagation();
  }

  private showMenuAtCursor(): void {
    const row = this.renderRoot.querySelector('.cursor');
    const entry = this.entries[this.selection.indexOf(this.selection.cursor)];
    this.askForMenu(row?.querySelector('button') ?? row ?? this, entry);
  }

  /** A finger's menu leaves the selection alone, since with one a tap would stop opening things. */
  private askForMenu(source: Event | Element, entry: Entry | undefined): void {
    if (!this.press.byTouch) this.includeInSelection(entry);
    const own = entry ? [entry] : [];
    const entries = entry && this.selection.has(entry.name) ? this.selection.selected : own;
    this.emit<MenuRequest>('menu', { source, entries });
  }

  private pressed(event: PointerEvent): void {
    const entry = this.entryAt(event);
    this.press.begin(event, () => entry && this.selection.toggle(entry.name));
  }

  private clickedOn(event: MouseEvent): void {
    const target = event.target as Element;
    const entry = this.entryAt(event);
    const button = target.closest('button');
    const { selection, press } = this;
    event.preventDefault();
    if (press.held || target.closest('.header')) return;
    if (!entry) return selection.clear();

    const picking = target.closest('.pick') !== null || (press.byTouch && selection.size > 0);
    const isFirstClick = event.detail <= 1;
    if (isFirstClick) this.clicked = undefined;
    if (button) this.askForMenu(button, entry);
    else if (event.shiftKey) selection.extendTo(entry.name);
    else if (event.ctrlKey || event.metaKey || picking) selection.toggle(entry.name);
    else if (press.byTouch || (isFirstClick && target.closest('a'))) this.open(entry);
    else if (isFirstClick) {
      this.clicked = entry;
      selection.only(entry.name);
    }
  }

  private doubleClicked(event: MouseEvent): void {
    const entry = this.entryAt(event);
    if (entry && entry.name === this.clicked?.name) this.open(entry);
  }

  private menuAskedFor(event: MouseEvent): void {
    event.preventDefault();
    if (this.press.byTouch) return; // Android sends this for a long press, which selects.
    this.askForMenu(event, this.entryAt(event));
  }

  private dragStarted(event: DragEvent): void {
    if (this.press.byTouch) event.preventDefault();
    else this.includeInSelection(this.entryAt(event));
  }

  private includeInSelection(entry: Entry | undefined): void {
    if (entry && !this.selection.has(entry.name)) this.selection.only(entry.name);
  }
}
