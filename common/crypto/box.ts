import { native } from '#native-crypto';
import { x25519 } from '@noble/curves/ed25519.js';
import { concatBytes } from '../encoding/bytes.ts';
import { NanoError } from '../errors.ts';
import { ENVELOPE_OVERHEAD, seal, unseal } from './envelope.ts';
import type { Label } from './labels.ts';
import { randomSecret } from './suite.ts';

export const PUBLIC_KEY_BYTES = 32;
export const BOX_OVERHEAD = PUBLIC_KEY_BYTES + ENVELOPE_OVERHEAD;

export interface KeyPair {
  secretKey: Uint8Array;
  publicKey: Uint8Array;
}

export function boxKeyPair(secretKey: Uint8Array = randomSecret()): KeyPair {
  return {
    secretKey,
    publicKey: native.curves?.publicKey('X25519', secretKey) ?? x25519.getPublicKey(secretKey),
  };
}

/** X25519. Both implementations refuse the low-order points that would give an all-zero secret. */
export function sharedSecret(secretKey: Uint8Array, publicKey: Uint8Array): Uint8Array {
  try {
    return native.curves?.sharedSecret(secretKey, publicKey) ?? x25519.getSharedSecret(secretKey, publicKey);
  } catch (cause) {
    throw new NanoError('forged', 'The other side offered an unusable key.', { cause });
  }
}

/** Seals as `ephemeral public key | envelope`. It proves nothing about the sender. */
export function sealTo(
  recipient: Uint8Array,
  label: Label,
  context: unknown,
  plaintext: Uint8Array,
): Uint8Array {
  const ephemeral = boxKeyPair();
  const secret = concatBytes(sharedSecret(ephemeral.secretKey, recipient), ephemeral.publicKey, recipient);
  return concatBytes(ephemeral.publicKey, seal(secret, label, context, plaintext));
}

export function unsealWith(recipient: KeyPair, label: Label, context: unknown, box: Uint8Array): Uint8Array {
  const ephemeral = box.subarray(0, PUBLIC_KEY_BYTES);
  const secret = concatBytes(sharedSecret(recipient.secretKey, ephemeral), ephemeral, recipient.publicKey);
  return unseal(secret, label, context, box.subarray(PUBLIC_KEY_BYTES));
}
