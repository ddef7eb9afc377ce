import { css, html, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { Download, EyeOff } from 'lucide';
import { hasCode, messageOf } from '../../common/errors.ts';
import { nano } from '../bridge/bridge.ts';
import { download } from '../bridge/file-urls.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { emptyState, errorState } from '../ui/states.ts';
import { attempt } from '../ui/toast.ts';
import type { ViewedFile } from './file-view.ts';

/**
 * Why a file is not shown. A format that cannot be shown offers a download. For anything else it emits
 * `retry`, when asked to and when the relay or the room's computer comes or goes.
 */
@customElement('nano-preview-failure')
export class PreviewFailure extends NanoElement {
  static override styles = css`
    :host {
      display: grid;
    }
  `;

  @property({ attribute: false }) file!: ViewedFile;
  @property({ attribute: false }) error: unknown;
  private subscriptions: (() => void)[] = [];

  private get isFinal(): boolean {
    return hasCode(this.error, 'unsupported', 'unreadable');
  }

  override connectedCallback(): void {
    super.connectedCallback();
    const retry = (): unknown => this.isFinal || this.emit('retry');
    this.subscriptions = [
      nano.on('connection.changed', ({ status }) => status === 'online' && retry()),
      nano.on('rooms.changed', ({ room }) => room === this.file.room && retry()),
    ];
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    for (const unsubscribe of this.subscriptions.splice(0)) unsubscribe();
  }

  override render(): TemplateResult {
    if (!this.isFinal) return errorState(this.error, () => this.emit('retry'));
    const save = (): Promise<void> => attempt(() => download(this.file.room, [this.file.path]));
    return emptyState({
      icon: EyeOff,
      title: 'No preview',
      text: messageOf(this.error),
      actions: html`<button class="primary" @click=${save}>${icon(Download)} Download</button>`,
    });
  }
}
