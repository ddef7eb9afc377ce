import { css, html, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { ChevronRight, FolderX, Share2 } from 'lucide';
import { counted, formatSize } from '../../common/wording/amounts.ts';
import { nano } from '../bridge/bridge.ts';
import { pickPath } from '../files/operations/path-picker.ts';
import { navigate, roomHref } from '../shell/address.ts';
import { uploadFiles } from '../transfers/transfers.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { emptyState, whenLoaded } from '../ui/states.ts';

const MOST_NAMES_SHOWN = 3;

/** The worker hands a share out once, and this page may be drawn anew before the user has chosen. */
const shares = new Map<string, Promise<File[] | undefined>>();

/** Asks where to put what another app sent through the system's share sheet. */
@customElement('nano-share-page')
export class SharePage extends NanoElement {
  static override styles = css`
    .page {
      max-width: 560px;
    }
    .room {
      justify-content: space-between;
      min-height: 52px;
      text-align: start;
    }
  `;

  @property() share = '';
  private readonly files = new Live(this, { key: () => this.share, load: () => this.take() });
  private readonly rooms = new Live(this, { load: () => nano.rooms.list(), on: ['rooms.changed'] });

  override render(): unknown {
    return whenLoaded(this.files, (files = []) => {
      if (files.length > 0) return whenLoaded(this.rooms, () => this.renderChoice(files));
      return emptyState({ icon: Share2, title: 'Nothing to save', text: 'Share the files with Nano again.' });
    });
  }

  private renderChoice(files: File[]): TemplateResult {
    const rooms = this.rooms.value?.filter((room) => room.can.upload && room.agent) ?? [];
    if (rooms.length === 0) {
      const text = 'You are in no room with a folder that you may add files to.';
      return emptyState({ icon: FolderX, title: 'Nowhere to save', text, problem: true });
    }
    const names = files.slice(0, MOST_NAMES_SHOWN).map(({ name }) => name);
    if (files.length > names.length) names.push(`${files.length - names.length} more`);
    const size = formatSize(files.reduce((sum, file) => sum + file.size, 0));
    return html`<div class="page">
      <div class="stack tight">
        <h2>Save ${counted(files.length, 'file')} to a room</h2>
        <p class="muted">${new Intl.ListFormat('en').format(names)} · ${size}</p>
      </div>
      <div class="stack tight">
        ${rooms.map(
          ({ id, name }) =>
            html`<button class="room" @click=${() => this.saveTo(id, files)}>
              <span class="truncate">${name}</span>${icon(ChevronRight)}
            </button>`,
        )}
      </div>
    </div>`;
  }

  private take(): Promise<File[] | undefined> {
    const files = shares.get(this.share) ?? nano.files.takeShared(this.share);
    shares.set(this.share, files);
    return files;
  }

  private async saveTo(room: string, files: File[]): Promise<void> {
    const folder = await pickPath(room, { title: 'Choose a folder', action: 'Save here' });
    if (folder === undefined) return;
    shares.delete(this.share);
    void uploadFiles(room, folder, files);
    navigate(roomHref(room, 'files', folder), { replace: true });
  }
}
