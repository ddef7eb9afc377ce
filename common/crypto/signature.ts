import { ed25519 } from '@noble/curves/ed25519.js';
import { concatBytes } from '../encoding/bytes.ts';
import { bytesOf } from '../encoding/schemas.ts';
import type { KeyPair } from './box.ts';
import type { Label } from './labels.ts';
import { labelled, randomSecret, SUITE_VERSION } from './suite.ts';

/** The suite's version, then Ed25519's 64 bytes. */
export const SIGNATURE_BYTES = 65;
export const signatureSchema = bytesOf(SIGNATURE_BYTES);

export function signingKeyPair(secretKey: Uint8Array = randomSecret()): KeyPair {
  return { secretKey, publicKey: ed25519.getPublicKey(secretKey) };
}

export function sign(signer: KeyPair, label: Label, value: unknown): Uint8Array {
  return concatBytes(Uint8Array.of(SUITE_VERSION), ed25519.sign(labelled(label, value), signer.secretKey));
}

export function verify(publicKey: Uint8Array, label: Label, value: unknown, signature: Uint8Array): boolean {
  if (signature.length !== SIGNATURE_BYTES || signature[0] !== SUITE_VERSION) return false;
  try {
    return ed25519.verify(signature.subarray(1), labelled(label, value), publicKey, { zip215: false });
  } catch {
    return false; // Not a key at all.
  }
}
