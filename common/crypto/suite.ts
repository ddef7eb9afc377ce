import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { randomBytes, toBase32 } from '../encoding/bytes.ts';
import { encode } from '../encoding/cbor.ts';
import type { Id } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';
import type { Label } from './labels.ts';

export const SUITE_VERSION = 1;
export const SECRET_BYTES = 32;
export const SIV_KEY_BYTES = 64;

/** The bytes that are signed, hashed, or used as HKDF info or associated data. */
export function labelled(label: Label, value: unknown): Uint8Array {
  return encode(['nano', SUITE_VERSION, label, value]);
}

export function deriveKey(
  secret: Uint8Array,
  label: Label,
  context: unknown = null,
  length: number = SECRET_BYTES,
): Uint8Array {
  return hkdf(sha256, secret, undefined, labelled(label, context), length);
}

export function hash(label: Label, value: unknown): Uint8Array {
  return sha256(labelled(label, value));
}

export function hashId(label: Label, value: unknown): Id {
  return toBase32(hash(label, value));
}

export function randomSecret(): Uint8Array {
  return randomBytes(SECRET_BYTES);
}

export function randomId(): Id {
  return toBase32(randomSecret());
}

export function checkSuiteVersion(version: number | undefined): void {
  if (version === SUITE_VERSION) return;
  throw new NanoError(
    'version-mismatch',
    `This was encrypted with suite ${version ?? 'unknown'}, and this Nano knows only suite ${SUITE_VERSION}.`,
  );
}
