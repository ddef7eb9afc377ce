import { html, nothing, type ReactiveController, type ReactiveControllerHost } from 'lit';
import { isWithin, parentOf } from '../../../common/drive/path.ts';
import { droppedItems } from '../../transfers/dropped-files.ts';
import { attempt } from '../../ui/toast.ts';
import { describe, describeFolder } from '../operations/batch.ts';
import { copyInto, moveInto } from '../operations/move-and-copy.ts';
import { uploadInto } from '../operations/upload.ts';

/** It carries nothing: what is dragged stays in this page's memory. */
const OWN_TYPE = 'application/x-nano-entries';

interface Host extends ReactiveControllerHost, HTMLElement {
  room: string;
  folder: string;
  acceptsDrops: boolean;
  selectedPaths: string[];
}

interface Drop {
  element?: HTMLElement;
  folder: string;
  isUpload: boolean;
  effect: 'move' | 'copy' | 'none';
}

/** Drops onto any element with a `data-folder`, or else into the open folder. */
export class DragAndDrop implements ReactiveController {
  /** The folder that files from the computer are hovering over. */
  private uploadTarget?: string;
  private dragged: string[] = [];
  private highlighted?: HTMLElement;
  private listening?: AbortController;

  constructor(private readonly host: Host) {
    host.addController(this);
  }

  hostConnected(): void {
    this.listening = new AbortController();
    const { signal } = this.listening;
    this.host.addEventListener('dragstart', (event) => this.started(event), { signal });
    // On the window, since a file that misses the list would make the browser leave the app to show it.
    window.addEventListener('dragover', (event) => this.hovered(event), { signal });
    window.addEventListener('drop', (event) => this.dropped(event), { signal });
    window.addEventListener('dragleave', ({ relatedTarget }) => relatedTarget ?? this.mark(), { signal });
    window.addEventListener('dragend', () => this.mark(), { signal });
  }

  hostDisconnected(): void {
    this.listening?.abort();
  }

  /** Says where the files under the pointer would go. */
  renderHint(): unknown {
    if (this.uploadTarget === undefined) return nothing;
    return html`<div class="drop-zone ${this.uploadTarget === this.host.folder ? 'here' : ''}">
      <span class="truncate">Drop to upload to ${describeFolder(this.uploadTarget)}</span>
    </div>`;
  }

  private started({ dataTransfer, defaultPrevented }: DragEvent): void {
    if (!dataTransfer || defaultPrevented || !this.host.acceptsDrops) return;
    this.dragged = this.host.selectedPaths;
    dataTransfer.setData(OWN_TYPE, 'entries');
    dataTransfer.effectAllowed = 'copyMove';
    const label = Object.assign(document.createElement('div'), { className: 'drag-label' });
    label.textContent = describe(this.dragged);
    this.host.shadowRoot?.append(label);
    dataTransfer.setDragImage(label, -8, -8);
    setTimeout(() => label.remove());
  }

  private hovered(event: DragEvent): void {
    const drop = this.dropOf(event);
    if (!drop || !event.dataTransfer) return;
    event.preventDefault();
    event.dataTransfer.dropEffect = drop.effect;
    if (drop.effect === 'none') this.mark();
    else this.mark(drop.element, drop.isUpload ? drop.folder : undefined);
  }

  private dropped(event: DragEvent): void {
    const drop = this.dropOf(event);
    const { dataTransfer } = event;
    const { room } = this.host;
    this.mark();
    if (!drop || !dataTransfer) return;
    event.preventDefault();
    if (drop.effect === 'none') return;
    const place = drop.effect === 'copy' ? copyInto : moveInto;
    void attempt(async () => {
      if (drop.isUpload) await uploadInto(room, drop.folder, await droppedItems(dataTransfer));
      else await place(room, this.dragged.splice(0), drop.folder);
    });
  }

  private dropOf(event: DragEvent): Drop | undefined {
    const types = event.dataTransfer?.types ?? [];
    const isUpload = types.includes('Files');
    if (!isUpload && !types.includes(OWN_TYPE)) return undefined;
    const element = event
      .composedPath()
      .find((target): target is HTMLElement => target instanceof HTMLElement && 'folder' in target.dataset);
    const folder = element?.dataset.folder ?? this.host.folder;
    const goesNowhere = (path: string): boolean => isWithin(path, folder) || parentOf(path) === folder;
    const isRefused = !isUpload && (this.dragged.length === 0 || this.dragged.some(goesNowhere));
    const wanted = isUpload || event.ctrlKey || event.altKey ? 'copy' : 'move';
    return { element, folder, isUpload, effect: this.host.acceptsDrops && !isRefused ? wanted : 'none' };
  }

  private mark(element?: HTMLElement, uploadTarget?: string): void {
    if (element !== this.highlighted) this.highlighted?.removeAttribute('data-drop-target');
    element?.toggleAttribute('data-drop-target', true);
    this.highlighted = element;
    if (uploadTarget !== this.uploadTarget) this.host.requestUpdate();
    this.uploadTarget = uploadTarget;
  }
}
