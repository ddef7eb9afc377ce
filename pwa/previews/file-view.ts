import { html, type TemplateResult } from 'lit';
import { property } from 'lit/decorators.js';
import { Download, EyeOff } from 'lucide';
import type { Entry } from '../../common/drive/entry.ts';
import { hasCode, messageOf } from '../../common/errors.ts';
import { download, fileUrl } from '../bridge/file-urls.ts';
import { NanoElement } from '../ui/element.ts';
import { focusedElement } from '../ui/focus.ts';
import { icon } from '../ui/icon.ts';
import { emptyState, errorState } from '../ui/states.ts';
import { attempt } from '../ui/toast.ts';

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

  /** A format that cannot be shown offers a download. Anything else offers another try. */
  protected renderFailure(error: unknown): TemplateResult {
    if (!hasCode(error, 'unsupported', 'unreadable')) return errorState(error, () => this.emit('retry'));
    const save = (): Promise<void> => attempt(() => download(this.file.room, [this.file.path]));
    return emptyState({
      icon: EyeOff,
      title: 'No preview',
      text: messageOf(error),
      actions: html`<button class="primary" @click=${save}>${icon(Download)} Download</button>`,
    });
  }

  protected renderLoading(): TemplateResult {
    return html`<div class="state muted" role="status" aria-label="Loading">
      <span class="spinner"></span>
    </div>`;
  }
}
