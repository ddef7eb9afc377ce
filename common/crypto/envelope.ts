import { aessiv } from '@noble/ciphers/aes.js';
import { concatBytes, randomBytes } from '../encoding/bytes.ts';
import { NanoError } from '../errors.ts';
import type { Label } from './labels.ts';
import { checkSuiteVersion, deriveKey, labelled, SIV_KEY_BYTES, SUITE_VERSION } from './suite.ts';

export const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const HEADER_BYTES = 1 + NONCE_BYTES;
export const ENVELOPE_OVERHEAD = HEADER_BYTES + TAG_BYTES;

/**
 * Seals as `version | nonce | tag | ciphertext`, under a key derived for this label.
 * `context` says where the envelope belongs; it is authenticated but not included.
 */
export function seal(secret: Uint8Array, label: Label, context: unknown, plaintext: Uint8Array): Uint8Array {
  const nonce = randomBytes(NONCE_BYTES);
  const sealed = cipher(secret, label, context, nonce).encrypt(plaintext);
  return concatBytes(Uint8Array.of(SUITE_VERSION), nonce, sealed);
}

export function unseal(secret: Uint8Array, label: Label, context: unknown, envelope: Uint8Array): Uint8Array {
  if (envelope.length < ENVELOPE_OVERHEAD) throw undecryptable();
  checkSuiteVersion(envelope[0]);
  const nonce = envelope.slice(1, HEADER_BYTES);
  try {
    return cipher(secret, label, context, nonce).decrypt(envelope.subarray(HEADER_BYTES));
  } catch (cause) {
    throw undecryptable(cause);
  }
}

function cipher(
  secret: Uint8Array,
  label: Label,
  context: unknown,
  nonce: Uint8Array,
): ReturnType<typeof aessiv> {
  return aessiv(deriveKey(secret, label, 'envelope', SIV_KEY_BYTES), labelled(label, context), nonce);
}

function undecryptable(cause?: unknown): NanoError {
  return new NanoError(
    'forged',
    'This could not be decrypted: it was altered, or is meant for someone else.',
    {
      cause,
    },
  );
}
