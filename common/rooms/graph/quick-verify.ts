import { ed25519 } from '@noble/curves/ed25519.js';
import { native } from '#native-crypto';
import type { NativeCrypto } from '../../bulk/native.ts';
import type { Bundle } from '../../crypto/identity.ts';
import type { Label } from '../../crypto/labels.ts';
import { verify } from '../../crypto/signature.ts';
import { labelled, SUITE_VERSION } from '../../crypto/suite.ts';

const verifiers = new WeakMap<Uint8Array, ReturnType<NativeCrypto['verifier']>>();

/**
 * Answers exactly as `verify` does, ten times faster for a genuine signature. Devices must agree on every block,
 * so the platform gets only keys that the suite allows, and whatever it refuses goes to `verify` after all.
 */
export async function isSignedBy(
  { signingKey }: Bundle,
  label: Label,
  value: unknown,
  signature: Uint8Array,
): Promise<boolean> {
  const verifier = verifiers.get(signingKey) ?? strictVerifier(signingKey);
  verifiers.set(signingKey, verifier);
  const accepted = await verifier
    .then((check) => check(labelled(label, value), signature.subarray(1)))
    .catch(() => false);
  return (accepted && signature[0] === SUITE_VERSION) || verify(signingKey, label, value, signature);
}

export function isSelfSigned(bundle: Bundle): Promise<boolean> {
  const { signature, ...fields } = bundle;
  return isSignedBy(bundle, 'identity/bundle', fields, signature);
}

async function strictVerifier(key: Uint8Array): ReturnType<NativeCrypto['verifier']> {
  return ed25519.Point.fromBytes(key).isSmallOrder() ? async () => false : native.verifier(key);
}
