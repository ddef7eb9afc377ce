import type { ReactiveController, ReactiveControllerHost } from 'lit';
import type { Layout } from '../preferences.ts';
import { Geometry } from './geometry.ts';

const COMPACT_WIDTH = 560;
const HEADER_HEIGHT = 36;
const ROW_HEIGHT = { wide: 44, compact: 58 };
const TILE_WIDTH = { wide: 180, compact: 140 };
const TILE_CAPTION_HEIGHT = 56;
/** With its margin. It floats over the end of the list. */
const SELECTION_BAR_HEIGHT = 72;
/** Safari refuses to change the history more than a hundred times in ten seconds. */
const REMEMBER_AFTER_MS = 150;

type Place = ReturnType<Geometry['placeAt']>;

interface Host extends ReactiveControllerHost, HTMLElement {
  layout: Layout;
  count: number;
  selection: { size: number };
  scroller: HTMLElement | null;
}

/** Measures a list, says which items are in sight, and keeps the place across Back and reload. */
export class Viewport implements ReactiveController {
  geometry = new Geometry({ count: 0, columns: 1, rowHeight: ROW_HEIGHT.wide, viewport: 0 });
  private size = { width: 0, height: 0 };
  private scrollTop = 0;
  /** Where to scroll once the list has been drawn at its new height. */
  private wanted?: Place = rememberedPlace();
  private rememberTimer?: ReturnType<typeof setTimeout>;
  private readonly resizes = new ResizeObserver(() => requestAnimationFrame(() => this.measure()));

  constructor(private readonly host: Host) {
    host.addController(this);
  }

  /** Too narrow for columns. */
  get compact(): boolean {
    return this.size.width < COMPACT_WIDTH;
  }

  get hasHeader(): boolean {
    return this.host.layout === 'list' && !this.compact;
  }

  get window(): ReturnType<Geometry['window']> {
    return this.geometry.window(this.scrollTop);
  }

  get place(): Place {
    return this.wanted ?? this.geometry.placeAt(this.scrollTop);
  }

  hostConnected(): void {
    this.resizes.observe(this.host);
    window.addEventListener('click', this.remember, { capture: true }); // It may be on a link.
    this.measure();
  }

  hostDisconnected(): void {
    this.resizes.disconnect();
    window.removeEventListener('click', this.remember, { capture: true });
    clearTimeout(this.rememberTimer);
  }

  hostUpdate(): void {
    const { width, height } = this.size;
    const density = this.compact ? 'compact' : 'wide';
    const isGrid = this.host.layout === 'grid';
    const columns = isGrid ? Math.max(2, Math.floor(width / TILE_WIDTH[density])) : 1;
    const rowHeight = isGrid
      ? Math.round((width / columns) * 0.7) + TILE_CAPTION_HEIGHT
      : ROW_HEIGHT[density];
    const before = this.geometry.shape;
    if (columns !== before.columns || rowHeight !== before.rowHeight) this.wanted = this.place;
    const viewport = height - (this.hasHeader ? HEADER_HEIGHT : 0);
    this.geometry = new Geometry({ count: this.host.count, columns, rowHeight, viewport });
    if (this.wanted) this.scrollTop = this.geometry.scrollTopAt(this.wanted.index, this.wanted.hidden);
  }

  hostUpdated(): void {
    if (!this.wanted || !this.host.scroller || this.size.height === 0) return;
    this.wanted = undefined;
    this.host.scroller.scrollTop = this.scrollTop;
    this.scrollTop = this.host.scroller.scrollTop;
  }

  readonly scrolled = (): void => {
    this.scrollTop = this.host.scroller?.scrollTop ?? 0;
    this.host.requestUpdate();
    const { hash } = location;
    clearTimeout(this.rememberTimer);
    this.rememberTimer = setTimeout(() => hash === location.hash && this.remember(), REMEMBER_AFTER_MS);
  };

  /** The history entry holds only numbers, so that no name stays in the browser's storage. */
  readonly remember = (): void => {
    history.replaceState({ ...history.state, listPlace: this.place }, '');
  };

  goTo(place: Place): void {
    this.wanted = place;
    this.host.requestUpdate();
  }

  show(index: number): void {
    const covered = this.host.selection.size > 0 ? SELECTION_BAR_HEIGHT : 0;
    const scrollTop = this.geometry.scrollTopShowing(index, this.scrollTop, covered);
    if (scrollTop !== this.scrollTop) this.goTo(this.geometry.placeAt(scrollTop));
  }

  private measure(): void {
    this.size = { width: this.host.clientWidth, height: this.host.clientHeight };
    this.host.requestUpdate();
  }
}

function rememberedPlace(): Place | undefined {
  return (history.state as { listPlace?: Place } | null)?.listPlace;
}
