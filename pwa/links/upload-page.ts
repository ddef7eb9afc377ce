import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property, query, state } from 'lit/decorators.js';
import { CircleCheck, CloudOff, Upload } from 'lucide';
import { displayName } from '../../common/drive/path.ts';
import type { GuestLink } from '../../common/rooms/room-view.ts';
import { counted, formatSize } from '../../common/wording/amounts.ts';
import { nano } from '../bridge/bridge.ts';
import { droppedItems } from '../transfers/dropped-files.ts';
import '../transfers/transfers-panel.ts';
import { uploadFiles, type UploadItem } from '../transfers/transfers.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { attempt } from '../ui/toast.ts';

/** What the guest of an upload-only link sees. Files can be dropped anywhere on the page. */
@customElement('nano-upload-page')
export class UploadPage extends NanoElement {
  static override styles = css`
    header,
    .promise {
      text-align: center;
    }
    .zone.state {
      width: 100%;
      min-height: 200px;
      border: 2px dashed var(--border-strong);
      border-radius: var(--radius-large);
    }
    .zone.over {
      border-color: var(--accent);
      background: var(--accent-soft);
    }
    @media (pointer: coarse) {
      .hint {
        display: none;
      }
    }
  `;

  @property() room = '';
  @property({ attribute: false }) link!: GuestLink;
  @state() private isOver = false;
  @state() private arrived = 0;
  @query('input') private readonly picker!: HTMLInputElement;
  private listening?: AbortController;
  private readonly view = new Live(this, {
    key: () => this.room,
    load: () => nano.rooms.get(this.room),
    on: ['rooms.changed', 'connection.changed'],
  });

  override connectedCallback(): void {
    super.connectedCallback();
    const { signal } = (this.listening = new AbortController());
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      window.addEventListener(type, this.onDrag, { signal });
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.listening?.abort();
  }

  override render(): TemplateResult {
    const { from, name, uploadLimit = 0 } = this.link;
    const isAway = this.view.loaded && !this.view.value?.agent?.online;
    const away = `The computer that receives the files cannot be reached right now. Files that you add wait on this device.`;
    const sent = `${counted(this.arrived, 'file has', 'files have')} arrived. Thank you.`;
    return html`<div class="stack">
        <header class="stack tight">
          <h1>Send files to ${from}</h1>
          <p class="muted">They go into “${displayName(name)}”, up to ${formatSize(uploadLimit)} in all.</p>
        </header>
        ${isAway ? html`<p class="callout warning" role="status">${icon(CloudOff)}<span>${away}</span></p>` : nothing}
        <div class="zone state ${this.isOver ? 'over' : ''}">
          <span class="emblem">${icon(Upload)}</span>
          <button class="primary" @click=${() => this.picker.click()}>Choose files</button>
          <p class="hint muted">or drop them here</p>
          <input type="file" aria-label="Files to send" multiple hidden @change=${this.onChosen} />
        </div>
        ${this.arrived > 0 ? html`<p class="callout success" role="status">${icon(CircleCheck)}<span>${sent}</span></p>` : nothing}
        <p class="promise muted small">
          Your files are encrypted on this device. This link shows them to nobody, and replaces nothing.
        </p>
      </div>
      <nano-transfers-panel></nano-transfers-panel>`;
  }

  private onChosen(): void {
    const files = [...(this.picker.files ?? [])];
    this.picker.value = '';
    void this.send(files);
  }

  private readonly onDrag = (event: DragEvent): void => {
    const { dataTransfer, type } = event;
    if (!dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    this.isOver = type === 'dragover';
    if (type === 'drop') void attempt(async () => this.send(await droppedItems(dataTransfer)));
  };

  private async send(items: (File | UploadItem)[]): Promise<void> {
    const results = await uploadFiles(this.room, '', items);
    this.arrived += results.filter(({ placed }) => placed).length;
  }
}
