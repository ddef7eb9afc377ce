import { css, html, type TemplateResult } from 'lit';
import { customElement, state } from 'lit/decorators.js';
import { displayName } from '../../common/drive/path.ts';
import { fileIcon } from '../files/file-icon.ts';
import { kindOf } from '../files/file-kinds.ts';
import { FileView, urlOfFile } from './file-view.ts';
import { causeOfFailure } from './read-file.ts';

@customElement('nano-media-view')
export class MediaView extends FileView {
  static override styles = css`
    video {
      position: absolute;
      inset: 0;
      width: 100%;
      height: 100%;
      background: #000;
      outline-offset: -2px;
    }
    .sound {
      gap: 32px;
      width: 100%;
      --icon-size: 72px;
    }
    audio {
      width: min(400px, 100vw - 32px);
    }
  `;

  @state() private error: unknown;

  /** A player that is only taken off the page goes on downloading. */
  override disconnectedCallback(): void {
    super.disconnectedCallback();
    const player = this.renderRoot.querySelector<HTMLMediaElement>('video, audio');
    player?.removeAttribute('src');
    player?.load();
  }

  override render(): TemplateResult {
    if (this.error) return this.renderFailure(this.error);
    const { entry } = this.file;
    const url = urlOfFile(this.file);
    const name = displayName(entry.name);
    // The player's own download would bypass the service worker.
    if (kindOf(entry) === 'video') {
      return html`<video
        controls
        controlslist="nodownload"
        playsinline
        src=${url}
        aria-label=${name}
        @error=${this.failed}
      ></video>`;
    }
    return html`<div class="state sound">
      ${fileIcon(entry)}
      <audio controls controlslist="nodownload" src=${url} aria-label=${name} @error=${this.failed}></audio>
    </div>`;
  }

  private async failed(): Promise<void> {
    this.error = await causeOfFailure(this.file, 'This browser cannot play this format.');
  }
}
