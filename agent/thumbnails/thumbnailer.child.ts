import sharp from 'sharp';
import { messageOf } from '../../common/errors.ts';
import { exitWithParent } from '../children/exit-with-parent.ts';
import { type FromChild, MAX_PICTURE_PIXELS, type ToChild } from './messages.ts';

const READERS = ['Jpeg', 'Png', 'Webp', 'Nsgif', 'Tiff', 'Heif', 'Svg'];
const HEIC_BRANDS = /^ftyp(hei[cxms]|hev[cxms]|mif1|msf1)/;

exitWithParent();
sharp.cache(false);
sharp.block({ operation: ['VipsForeignLoad'] });
sharp.unblock({ operation: READERS.map((format) => `VipsForeignLoad${format}Buffer`) });

const pieces: Uint8Array[] = [];

process.on('message', (message: ToChild) => {
  if ('piece' in message) return void pieces.push(message.piece);
  const picture = Buffer.concat(pieces.splice(0));
  if ('render' in message) void render(picture, message.render).then((answer) => process.send?.(answer));
});

/** Upright, as WebP, and without the original's metadata, which may hold where it was taken. */
async function render(picture: Buffer, size: number): Promise<FromChild> {
  try {
    const thumbnail = await sharp(picture, { failOn: 'none', limitInputPixels: MAX_PICTURE_PIXELS })
      .autoOrient()
      .resize(size, size, { fit: 'inside', withoutEnlargement: true })
      .webp({ quality: 78, effort: 2 })
      .toBuffer();
    return { thumbnail };
  } catch (error) {
    return { refusal: reasonFor(picture, error) };
  }
}

function reasonFor(picture: Buffer, error: unknown): string {
  if (HEIC_BRANDS.test(picture.toString('latin1', 4, 12))) {
    return 'Nano cannot make previews of HEIC photos. Download the file to see it.';
  }
  if (messageOf(error).includes('pixel limit')) {
    return `This picture is too large for a preview: the limit is ${MAX_PICTURE_PIXELS / 1e6} megapixels.`;
  }
  return 'This file is not a picture that Nano can read.';
}
