export const MAX_AVATAR_BYTES = 24 * 1024;

/** Raster formats only: an SVG could carry a script. */
const SIGNATURES: [string, RegExp][] = [
  ['image/png', /^\x89PNG\r\n/],
  ['image/jpeg', /^\xff\xd8\xff/],
  ['image/webp', /^RIFF.{4}WEBP/s],
];

export function avatarType(image: Uint8Array): string | undefined {
  const start = String.fromCharCode(...image.subarray(0, 12));
  return SIGNATURES.find(([, signature]) => signature.test(start))?.[0];
}

/** A `data:` URL for an `<img>`, or nothing if the bytes are no picture. */
export function avatarUrl(image: Uint8Array | undefined): string | undefined {
  const type = image && avatarType(image);
  if (!type) return undefined;
  return `data:${type};base64,${btoa(Array.from(image, (byte) => String.fromCharCode(byte)).join(''))}`;
}
