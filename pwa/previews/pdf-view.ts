import { css, html, type TemplateResult } from 'lit';
import { customElement, query, state } from 'lit/decorators.js';
import { styleMap } from 'lit/directives/style-map.js';
import { ZoomIn, ZoomOut } from 'lucide';
import { getDocument, GlobalWorkerOptions, type PDFDocumentProxy } from 'pdfjs-dist/legacy/build/pdf.mjs';
import { NanoError } from '../../common/errors.ts';
import { iconButton } from '../ui/icon.ts';
import { ask } from '../ui/prompts.ts';
import { FileView, urlOfFile } from './file-view.ts';
import './pdf-page.ts';
import { causeOfFailure } from './read-file.ts';

/** Where the build puts pdf.js's worker, fonts and character maps. */
declare const PDFJS_FOLDER: string;

const ZOOMS = [0.5, 0.75, 1, 1.5, 2, 3];
const RANGE_BYTES = 2 ** 20;
const WRONG_PASSWORD = 2;

const pdfjsFolder = new URL(PDFJS_FOLDER, document.baseURI).href;
GlobalWorkerOptions.workerSrc = `${pdfjsFolder}worker.js`;

/** A PDF drawn by pdf.js, which fetches only the parts that it needs and runs none of the file's scripts. */
@customElement('nano-pdf-view')
export class PdfView extends FileView {
  static override styles = css`
    .pages {
      position: absolute;
      inset: 0;
      padding: 16px 8px 72px;
      overflow: auto;
      outline: none;
    }
    nano-pdf-page {
      width: calc(min(100%, 860px) * var(--zoom));
      margin: 0 auto 12px;
    }
    .tools {
      position: absolute;
      bottom: 16px;
      left: 50%;
      gap: 2px;
      padding: 2px 2px 2px 14px;
      border: 1px solid var(--border);
      border-radius: 10px;
      background: var(--surface-raised);
      box-shadow: var(--shadow-large);
      white-space: nowrap;
      translate: -50%;
    }
    .tools span {
      margin-right: 8px;
      font-variant-numeric: tabular-nums;
    }
  `;

  @state() private pdf?: PDFDocumentProxy;
  @state() private error: unknown;
  @state() private zoom = 1;
  @state() private pageNumber = 1;
  @query('.pages') private readonly pages!: HTMLElement;
  /** Pages that are not drawn yet are taken to have the first one's shape. */
  private usualShape = 1;

  override firstUpdated(): void {
    this.open().catch(async (error: unknown) => {
      if (this.signal.aborted) return;
      this.error ??=
        error instanceof NanoError ? error : await causeOfFailure(this.file, 'This PDF is damaged.');
    });
  }

  override render(): TemplateResult {
    const { pdf } = this;
    if (this.error) return this.renderFailure(this.error);
    if (!pdf) return this.renderLoading();
    const numbers = Array.from({ length: pdf.numPages }, (_, index) => index + 1);
    return html`<div
        class="pages"
        tabindex="0"
        role="document"
        aria-label="Pages"
        style=${styleMap({ '--zoom': this.zoom, '--shape': this.usualShape })}
        @scroll=${this.scrolled}
      >
        ${numbers.map((number) => html`<nano-pdf-page .pdf=${pdf} .number=${number}></nano-pdf-page>`)}
      </div>
      <div class="tools row small">
        <span>Page ${this.pageNumber} of ${pdf.numPages}</span>
        ${iconButton(ZoomOut, 'Zoom out', () => this.zoomBy(-1))}
        ${iconButton(ZoomIn, 'Zoom in', () => this.zoomBy(1))}
      </div>`;
  }

  private async open(): Promise<void> {
    const loading = getDocument({
      url: urlOfFile(this.file),
      rangeChunkSize: RANGE_BYTES,
      disableAutoFetch: true,
      disableStream: true,
      isEvalSupported: false,
      useSystemFonts: false,
      cMapUrl: `${pdfjsFolder}cmaps/`,
      iccUrl: `${pdfjsFolder}iccs/`,
      standardFontDataUrl: `${pdfjsFolder}standard_fonts/`,
      wasmUrl: `${pdfjsFolder}wasm/`,
    });
    this.signal.addEventListener('abort', () => void loading.destroy());
    loading.onPassword = async (answer: (password: string) => void, reason: number) => {
      const text = reason === WRONG_PASSWORD ? 'That was not the password.' : undefined;
      const title = 'This PDF is protected';
      const password = await ask({ title, text, label: 'Password', type: 'password', action: 'Open' });
      if (password === undefined) this.error = new NanoError('unreadable', 'This PDF needs a password.');
      else answer(password);
    };
    const pdf = await loading.promise;
    const { width, height } = (await pdf.getPage(1)).getViewport({ scale: 1 });
    this.usualShape = width / height;
    this.pdf = pdf;
  }

  private scrolled(): void {
    const middle = this.pages.scrollTop + this.pages.clientHeight / 2;
    const pages = [...this.pages.querySelectorAll<HTMLElement>('nano-pdf-page')];
    this.pageNumber = Math.max(1, pages.findLastIndex(({ offsetTop }) => offsetTop <= middle) + 1);
  }

  private async zoomBy(step: number): Promise<void> {
    const share = this.pages.scrollTop / this.pages.scrollHeight;
    this.zoom = ZOOMS[ZOOMS.indexOf(this.zoom) + step] ?? this.zoom;
    await this.updateComplete;
    this.pages.scrollTop = share * this.pages.scrollHeight;
  }
}
