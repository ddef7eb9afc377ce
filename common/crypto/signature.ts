import { native } from '#native-crypto';
import { ed25519, ED25519_TORSION_SUBGROUP } from '@noble/curves/ed25519.js';
import { bytesToNumberLE, hexToBytes } from '@noble/curves/utils.js';
import { concatBytes } from '../encoding/bytes.ts';
import { bytesOf } from '../encoding/schemas.ts';
import type { KeyPair } from './box.ts';
import type { Label } from './labels.ts';
import { labelled, randomSecret, SUITE_VERSION } from './suite.ts';

/** The suite's version, then Ed25519's 64 bytes. */
export const SIGNATURE_BYTES = 65;
export const signatureSchema = bytesOf(SIGNATURE_BYTES);

const SMALL_ORDER_YS = ED25519_TORSION_SUBGROUP.map((point) => yOf(hexToBytes(point)));

export function signingKeyPair(secretKey: Uint8Array = randomSecret()): KeyPair {
  return {
    secretKey,
    publicKey: native.curves?.publicKey('Ed25519', secretKey) ?? ed25519.getPublicKey(secretKey),
  };
}

export function sign(signer: KeyPair, label: Label, value: unknown): Uint8Array {
  const message = labelled(label, value);
  const signature = native.curves?.sign(signer.secretKey, message) ?? ed25519.sign(message, signer.secretKey);
  return concatBytes(Uint8Array.of(SUITE_VERSION), signature);
}

export function verify(publicKey: Uint8Array, label: Label, value: unknown, signature: Uint8Array): boolean {
  if (signature.length !== SIGNATURE_BYTES || signature[0] !== SUITE_VERSION) return false;
  try {
    const [message, bytes] = [labelled(label, value), signature.subarray(1)];
    // For such a key, noble accepts all that native code does. It judges the rest, so all platforms agree.
    if (isOrdinaryKey(publicKey) && native.curves?.verify(publicKey, message, bytes)) return true;
    return ed25519.verify(bytes, message, publicKey, { zip215: false });
  } catch {
    return false; // Not a key at all.
  }
}

/** Canonically encoded, and not of small order. */
function isOrdinaryKey(publicKey: Uint8Array): boolean {
  const y = yOf(publicKey);
  return y < ed25519.Point.Fp.ORDER && !SMALL_ORDER_YS.includes(y);
}

function yOf(point: Uint8Array): bigint {
  return BigInt.asUintN(255, bytesToNumberLE(point));
}
