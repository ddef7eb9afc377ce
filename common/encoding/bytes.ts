import { base32nopad, base64urlnopad } from '@scure/base';
import { NanoError } from '../errors.ts';

export { concatBytes, equalBytes } from '@noble/ciphers/utils.js';
export { randomBytes } from '@noble/hashes/utils.js';

const encoder = new TextEncoder();
const decoder = new TextDecoder();

export function utf8(text: string): Uint8Array<ArrayBuffer> {
  return encoder.encode(text);
}

export function fromUtf8(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

/** Lower-case base32 is safe in URLs, as a command argument and on file systems that ignore case. */
export function toBase32(bytes: Uint8Array): string {
  return base32nopad.encode(bytes).toLowerCase();
}

export function fromBase32(text: string): Uint8Array {
  return decodeText(() => base32nopad.decode(text.toUpperCase()));
}

export function toBase64Url(bytes: Uint8Array): string {
  return base64urlnopad.encode(bytes);
}

export function fromBase64Url(text: string): Uint8Array {
  return decodeText(() => base64urlnopad.decode(text));
}

function decodeText(decode: () => Uint8Array): Uint8Array {
  try {
    return decode();
  } catch (cause) {
    throw new NanoError('malformed', 'This code is incomplete or mistyped.', { cause });
  }
}
