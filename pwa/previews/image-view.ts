import { css, html, type TemplateResult } from 'lit';
import { customElement, state } from 'lit/decorators.js';
import { displayName, extensionOf } from '../../common/drive/path.ts';
import { FileView, urlOfFile } from './file-view.ts';
import { causeOfFailure } from './read-file.ts';

const SCREEN_PIXELS = 2048;
/** Above this, a copy that fits the screen opens much sooner than the photo itself. */
const LARGE_BYTES = 1_500_000;
/** A reduced copy would lose their motion or their sharpness. */
const ALWAYS_WHOLE = ['apng', 'gif', 'svg'];

@customElement('nano-image-view')
export class ImageView extends FileView {
  static override styles = css`
    .frame {
      position: absolute;
      inset: 0;
      display: flex;
      padding: 16px;
      overflow: auto;
      outline-offset: -2px;
    }
    img {
      max-width: 100%;
      max-height: 100%;
      margin: auto;
      border-radius: 4px;
      background: repeating-conic-gradient(#e9e9ee 0 25%, #fff 0 50%) 0 0 / 20px 20px;
      cursor: zoom-in;
    }
    img.zoomed {
      flex: none;
      max-width: none;
      max-height: none;
      cursor: zoom-out;
    }
    @media (max-width: 760px) {
      .frame {
        padding: 0;
      }
    }
  `;

  @state() private zoomed = false;
  @state() private loaded = false;
  @state() private failedUrls: string[] = [];
  @state() private error: unknown;

  /** The next to try. The agent reads formats that browsers do not, and the other way round. */
  private get url(): string | undefined {
    const { entry } = this.file;
    const wholeFirst =
      this.zoomed || entry.size < LARGE_BYTES || ALWAYS_WHOLE.includes(extensionOf(entry.name));
    const urls = [urlOfFile(this.file), urlOfFile(this.file, SCREEN_PIXELS)];
    return (wholeFirst ? urls : urls.reverse()).find((url) => !this.failedUrls.includes(url));
  }

  override render(): TemplateResult {
    if (this.error) return this.renderFailure(this.error);
    const { url } = this;
    if (!url) return this.renderLoading();
    return html`${this.loaded ? '' : this.renderLoading()}
      <div class="frame" tabindex=${this.zoomed ? 0 : -1} ?hidden=${!this.loaded}>
        <img
          class=${this.zoomed ? 'zoomed' : ''}
          src=${url}
          alt=${displayName(this.file.entry.name)}
          @load=${() => (this.loaded = true)}
          @error=${() => this.failed(url)}
          @click=${() => (this.zoomed = !this.zoomed)}
        />
      </div>`;
  }

  private async failed(url: string): Promise<void> {
    this.failedUrls = [...this.failedUrls, url];
    if (!this.url) this.error = await causeOfFailure(this.file, 'This browser cannot show this picture.');
  }
}
