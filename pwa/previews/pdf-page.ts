import { css, html, type TemplateResult } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { type PDFDocumentProxy, type RenderTask, TextLayer } from 'pdfjs-dist/legacy/build/pdf.mjs';
import { NanoElement } from '../ui/element.ts';

/** iOS draws nothing on a larger canvas. */
const MAX_CANVAS_PIXELS = 16_000_000;

/** One page. It holds a picture only while it is near the screen, so a long PDF costs little memory. */
@customElement('nano-pdf-page')
export class PdfPage extends NanoElement {
  static override styles = css`
    :host {
      position: relative;
      aspect-ratio: var(--shape);
      background: #fff;
      box-shadow: 0 1px 4px #0003;
      color-scheme: light;
    }
    canvas,
    .words,
    .state {
      position: absolute;
      inset: 0;
      width: 100%;
      height: 100%;
    }
    /* Invisible words over the picture, for selecting and for screen readers. pdf.js sets the variables. */
    .words {
      overflow: clip;
      line-height: 1;
      text-align: initial;
      text-size-adjust: none;
      --scale-round-x: 1px;
      --scale-round-y: 1px;
    }
    .words :is(span, br) {
      position: absolute;
      color: transparent;
      font-size: calc(var(--total-scale-factor) * var(--min-font-size, 1) * var(--font-height));
      white-space: pre;
      transform: rotate(var(--rotate, 0deg)) scaleX(var(--scale-x, 1))
        scale(calc(1 / var(--min-font-size, 1)));
      transform-origin: 0 0;
      cursor: text;
    }
    .words ::selection {
      background: #4f46e540;
    }
    .words[data-main-rotation='90'] {
      transform: rotate(90deg) translateY(-100%);
    }
    .words[data-main-rotation='180'] {
      transform: rotate(180deg) translate(-100%, -100%);
    }
    .words[data-main-rotation='270'] {
      transform: rotate(270deg) translateX(-100%);
    }
    .words[data-main-rotation] {
      transform-origin: 0 0;
    }
  `;

  @property({ attribute: false }) pdf!: PDFDocumentProxy;
  @property({ type: Number }) number = 1;
  @state() private layers: HTMLElement[] = [];
  @state() private failed = false;
  private isNear = false;
  /** The drawing that is wanted. An older one that finishes later is thrown away. */
  private drawing?: { width: number; task?: RenderTask };
  private nearness?: IntersectionObserver;
  private readonly resizes = new ResizeObserver(() => this.refresh());

  override connectedCallback(): void {
    super.connectedCallback();
    const noteNearness = (changes: IntersectionObserverEntry[]): void => {
      this.isNear = changes.at(-1)?.isIntersecting ?? false;
      this.refresh();
    };
    this.nearness = new IntersectionObserver(noteNearness, { root: this.parentElement, rootMargin: '100%' });
    this.nearness.observe(this);
    this.resizes.observe(this);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.nearness?.disconnect();
    this.resizes.disconnect();
    this.drawing?.task?.cancel();
    this.drawing = undefined;
  }

  override render(): TemplateResult {
    if (this.failed) return html`<p class="state muted">Page ${this.number} could not be drawn.</p>`;
    return html`${this.layers}`;
  }

  private refresh(): void {
    const width = this.isNear ? this.clientWidth : 0;
    if (width === (this.drawing?.width ?? 0)) return;
    this.drawing?.task?.cancel();
    const drawing = (this.drawing = { width });
    this.failed = false;
    if (width === 0) this.layers = [];
    else this.draw(drawing).catch(() => (this.failed ||= this.drawing === drawing));
  }

  private async draw(drawing: NonNullable<PdfPage['drawing']>): Promise<void> {
    const page = await this.pdf.getPage(this.number);
    if (this.drawing !== drawing) return;
    const natural = page.getViewport({ scale: 1 });
    const viewport = page.getViewport({ scale: drawing.width / natural.width });
    this.style.setProperty('--shape', String(natural.width / natural.height));

    const density = Math.min(
      devicePixelRatio,
      Math.sqrt(MAX_CANVAS_PIXELS / (viewport.width * viewport.height)),
    );
    const canvas = document.createElement('canvas');
    canvas.width = Math.round(viewport.width * density);
    canvas.height = Math.round(viewport.height * density);
    drawing.task = page.render({ canvas, viewport, transform: [density, 0, 0, density, 0, 0] });
    await drawing.task.promise;

    const words = Object.assign(document.createElement('div'), { className: 'words' });
    words.style.setProperty('--total-scale-factor', String(viewport.scale * viewport.userUnit));
    await new TextLayer({ textContentSource: page.streamTextContent(), container: words, viewport }).render();
    if (this.drawing === drawing) this.layers = [canvas, words];
  }
}
