export const MAX_AVATAR_BYTES = 24 * 1024;

/** PNG, JPEG and WebP. An SVG could carry a script. */
const SIGNATURES = /^(\x89PNG\r\n|\xff\xd8\xff|RIFF.{4}WEBP)/s;

export function isPicture(image: Uint8Array): boolean {
  return SIGNATURES.test(String.fromCharCode(...image.subarray(0, 12)));
}
