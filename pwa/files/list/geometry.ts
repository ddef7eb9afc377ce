/** Browsers cap an element's height: Firefox at about 17 million pixels. */
export const MAX_CANVAS_HEIGHT = 8_000_000;
const SPARE_ROWS = 3;

export interface Shape {
  count: number;
  columns: number;
  rowHeight: number;
  /** The height that shows items. */
  viewport: number;
}

/**
 * Where equal rows lie in a scrolled list. An *offset* is a distance into the whole list. It equals the
 * scroll position unless the list is too tall for a browser, and then scrolling covers more ground.
 */
export class Geometry {
  readonly canvasHeight: number;
  private readonly scale: number;

  constructor(readonly shape: Shape) {
    const height = Math.ceil(shape.count / shape.columns) * shape.rowHeight;
    this.canvasHeight = Math.min(height, MAX_CANVAS_HEIGHT);
    this.scale =
      height > MAX_CANVAS_HEIGHT ? (height - shape.viewport) / (MAX_CANVAS_HEIGHT - shape.viewport) : 1;
  }

  get itemsPerPage(): number {
    const { viewport, rowHeight, columns } = this.shape;
    return Math.max(1, Math.floor(viewport / rowHeight)) * columns;
  }

  /** The items to draw, and where on the canvas the first of them goes. */
  window(scrollTop: number): { first: number; end: number; top: number } {
    const { count, columns, rowHeight, viewport } = this.shape;
    const within = Math.max(0, Math.min(scrollTop, this.canvasHeight - viewport));
    const offset = within * this.scale;
    const firstRow = Math.max(0, Math.floor(offset / rowHeight) - SPARE_ROWS);
    const endRow = Math.ceil((offset + viewport) / rowHeight) + SPARE_ROWS;
    const top = firstRow * rowHeight - offset + within;
    return { first: firstRow * columns, end: Math.min(count, endRow * columns), top };
  }

  /** The first item in sight, and the share of its row that is scrolled away. */
  placeAt(scrollTop: number): { index: number; hidden: number } {
    const rows = (scrollTop * this.scale) / this.shape.rowHeight;
    return { index: Math.floor(rows) * this.shape.columns, hidden: rows % 1 };
  }

  scrollTopAt(index: number, hidden = 0): number {
    return ((Math.floor(index / this.shape.columns) + hidden) * this.shape.rowHeight) / this.scale;
  }

  /** The nearest scroll position that shows the whole item, above `covered` pixels at the bottom. */
  scrollTopShowing(index: number, scrollTop: number, covered = 0): number {
    const atTop = this.scrollTopAt(index);
    const atBottom = atTop - (this.shape.viewport - covered - this.shape.rowHeight) / this.scale;
    return Math.min(atTop, Math.max(atBottom, scrollTop));
  }
}
