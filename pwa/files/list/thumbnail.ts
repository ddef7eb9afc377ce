import { css, html, type PropertyValues, type TemplateResult } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import type { Entry } from '../../../common/drive/entry.ts';
import { fileUrl } from '../../bridge/file-urls.ts';
import { NanoElement } from '../../ui/element.ts';
import { fileIcon } from '../file-icon.ts';
import { kindOf } from '../file-kinds.ts';

/** A row that flies past while scrolling asks for nothing. */
const SETTLE_MS = 60;

/** A file's icon, which its picture replaces if the drive can make one. */
@customElement('nano-thumbnail')
export class Thumbnail extends NanoElement {
  static override styles = css`
    :host {
      position: relative;
      display: grid;
      flex: none;
      place-items: center;
      overflow: hidden;
    }
    img {
      position: absolute;
      inset: 0;
      width: 100%;
      height: 100%;
      object-fit: cover;
      opacity: 0;
      transition: opacity 0.15s;
    }
    img.shown {
      opacity: 1;
    }
  `;

  @property() room = '';
  @property() path = '';
  @property({ attribute: false }) entry!: Entry;
  @property({ type: Number }) pixels = 128;
  @state() private stage: 'icon' | 'loading' | 'shown' = 'icon';
  private timer?: ReturnType<typeof setTimeout>;

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    clearTimeout(this.timer);
  }

  /** Each new listing brings a new entry, and with it another try at a picture that failed. */
  override willUpdate(changed: PropertyValues<this>): void {
    if (!changed.has('entry') || this.stage !== 'icon' || kindOf(this.entry) !== 'image') return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => (this.stage = 'loading'), SETTLE_MS);
  }

  override render(): TemplateResult {
    if (this.stage === 'icon') return fileIcon(this.entry);
    return html`${this.stage === 'loading' ? fileIcon(this.entry) : ''}
      <img
        class=${this.stage}
        alt=""
        draggable="false"
        src=${fileUrl(this.room, this.path, { thumbnail: this.pixels, version: this.entry.version })}
        @load=${() => (this.stage = 'shown')}
        @error=${() => (this.stage = 'icon')}
      />`;
  }
}
