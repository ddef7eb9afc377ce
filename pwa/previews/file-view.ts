import { html, type TemplateResult } from 'lit';
import { property } from 'lit/decorators.js';
import type { Entry } from '../../common/drive/entry.ts';
import { fileUrl } from '../bridge/file-urls.ts';
import { NanoElement } from '../ui/element.ts';
import { focusedElement } from '../ui/focus.ts';
import './failure.ts';

/** One version of one file. */
export interface ViewedFile {
  room: string;
  path: string;
  entry: Entry;
}

export function urlOfFile({ room, path, entry }: ViewedFile, thumbnail?: number): string {
  return fileUrl(room, path, { version: entry.version, thumbnail });
}

/** The base of all previews. Each element shows one file for its whole life. */
export abstract class FileView extends NanoElement {
  @property({ attribute: false }) file!: ViewedFile;
  private readonly lifetime = new AbortController();

  /** Aborted when the preview is left. */
  protected get signal(): AbortSignal {
    return this.lifetime.signal;
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.lifetime.abort();
  }

  /** A document takes the focus from the preview's frame, so that keys scroll it, but not from a button. */
  override updated(): void {
    if (!focusedElement()?.matches('[role=dialog]')) return;
    this.renderRoot.querySelector<HTMLElement>('[role=document]')?.focus();
  }

  protected renderFailure(error: unknown): TemplateResult {
    return html`<nano-preview-failure .file=${this.file} .error=${error}></nano-preview-failure>`;
  }

  protected renderLoading(): TemplateResult {
    return html`<div class="state muted" role="status" aria-label="Loading">
      <span class="spinner"></span>
    </div>`;
  }
}
