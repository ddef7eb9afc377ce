import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import type { LinkedFile } from '../../common/chat/chat.ts';
import { displayName, nameOf } from '../../common/drive/path.ts';
import { nano } from '../bridge/bridge.ts';
import { entryHref } from '../files/addresses.ts';
import { fileIcon } from '../files/file-icon.ts';
import { kindOf } from '../files/file-kinds.ts';
import '../files/list/thumbnail.ts';
import { NanoElement } from '../ui/element.ts';
import { Live } from '../ui/live.ts';

/** A link to a file of the room. A picture's space is kept from the start, so that the chat does not move. */
@customElement('nano-linked-file')
export class LinkedFileElement extends NanoElement {
  static override styles = css`
    :host {
      min-width: 0;
    }
    a.button {
      display: grid;
      grid-template-columns: minmax(0, 1fr);
      gap: 0;
      padding: 0;
      overflow: hidden;
    }
    a:has(.picture) {
      width: min(240px, 56vw);
    }
    .picture,
    nano-thumbnail {
      width: 100%;
      height: 150px;
      background: var(--surface-sunken);
    }
    .row {
      gap: 6px;
      padding: 5px 12px;
    }
  `;

  @property() room = '';
  @property({ attribute: false }) file!: LinkedFile;

  private readonly picture = new Live(this, {
    load: async () => (this.isPicture ? nano.drives.stat(this.room, this.file.path) : undefined),
  });

  private get named(): { name: string; type: LinkedFile['type'] } {
    return { name: nameOf(this.file.path), type: this.file.type };
  }

  private get isPicture(): boolean {
    return kindOf(this.named) === 'image';
  }

  override render(): TemplateResult {
    const { room, named } = this;
    const { path } = this.file;
    const entry = this.picture.value;
    const thumbnail =
      entry &&
      html`<nano-thumbnail .room=${room} .path=${path} .entry=${entry} .pixels=${512}></nano-thumbnail>`;
    return html`<a class="button" href=${entryHref(room, path, named)}>
      ${this.isPicture ? html`<span class="picture">${thumbnail}</span>` : nothing}
      <span class="row"
        >${fileIcon(named)}<span class="truncate">${displayName(named.name) || 'All files'}</span></span
      >
    </a>`;
  }
}
