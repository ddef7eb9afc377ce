import { css, html, type PropertyValues, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { NanoError } from '../../common/errors.ts';
import { NanoElement } from './element.ts';

const AVATAR_PIXELS = 128;

/** A person's picture, or a room's with `square`. Without one, an initial. `--avatar-size` sets the size. */
@customElement('nano-avatar')
export class Avatar extends NanoElement {
  static override styles = css`
    :host {
      display: inline-block;
      flex: none;
      width: var(--avatar-size, 28px);
      height: var(--avatar-size, 28px);
      overflow: hidden;
      border-radius: 50%;
      user-select: none;
    }
    :host([square]) {
      border-radius: 26%;
    }
    img,
    span {
      display: grid;
      place-items: center;
      width: 100%;
      height: 100%;
      object-fit: cover;
    }
    span {
      background: light-dark(oklch(92% 0.05 var(--hue)), oklch(36% 0.07 var(--hue)));
      color: light-dark(oklch(38% 0.11 var(--hue)), oklch(92% 0.05 var(--hue)));
      font-size: calc(var(--avatar-size, 28px) * 0.46);
      font-weight: 600;
      line-height: 1;
    }
    /* As generated content, the initial stays out of copied text. */
    span::before {
      content: attr(data-initial);
    }
  `;

  @property() name = '';
  @property({ attribute: false }) image?: Uint8Array;
  private url?: string;

  override willUpdate(changed: PropertyValues<this>): void {
    // A data URL has no origin, and this type is never taken for SVG, so a picture cannot run script.
    if (changed.has('image')) this.url = this.image?.length ? dataUrl(this.image) : undefined;
  }

  override render(): TemplateResult {
    if (this.url) return html`<img src=${this.url} alt="" />`;
    const letters = [...this.name.trim()];
    const hue = letters.reduce((sum, letter) => (sum * 31 + (letter.codePointAt(0) ?? 0)) % 360, 0);
    return html`<span
      aria-hidden="true"
      style="--hue: ${hue}"
      data-initial=${letters[0]?.toUpperCase() ?? ''}
    ></span>`;
  }
}

function dataUrl(image: Uint8Array): string {
  return `data:image/jpeg;base64,${btoa(Array.from(image, (byte) => String.fromCharCode(byte)).join(''))}`;
}

/** The middle square of a picture that the user chose, as a JPEG of a few kilobytes. */
export async function toAvatar(file: Blob): Promise<Uint8Array> {
  const picture = await createImageBitmap(file).catch((cause: unknown) => {
    throw new NanoError('invalid-input', 'This picture cannot be read. Choose a JPEG, PNG or WebP.', {
      cause,
    });
  });
  const scale = AVATAR_PIXELS / Math.min(picture.width, picture.height);
  const [width, height] = [picture.width * scale, picture.height * scale];
  const canvas = new OffscreenCanvas(AVATAR_PIXELS, AVATAR_PIXELS);
  const context = canvas.getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.fillStyle = 'white';
  context.fillRect(0, 0, AVATAR_PIXELS, AVATAR_PIXELS);
  context.imageSmoothingQuality = 'high';
  context.drawImage(picture, (AVATAR_PIXELS - width) / 2, (AVATAR_PIXELS - height) / 2, width, height);
  return new Uint8Array(
    await (await canvas.convertToBlob({ type: 'image/jpeg', quality: 0.8 })).arrayBuffer(),
  );
}
