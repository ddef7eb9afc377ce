import * as z from 'zod';
import { bytesOf, type Id, idSchema } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';
import { boxKeyPair, type KeyPair, PUBLIC_KEY_BYTES } from './box.ts';
import { sign, signatureSchema, signingKeyPair, verify } from './signature.ts';
import { deriveKey, hashId, randomSecret, SECRET_BYTES } from './suite.ts';

/** The public half of an identity. `serial` is 0; a successor with a new box key would count up. */
export const bundleSchema = z.object({
  version: z.literal(1),
  serial: z.literal(0),
  signingKey: bytesOf(PUBLIC_KEY_BYTES),
  boxKey: bytesOf(PUBLIC_KEY_BYTES),
  signature: signatureSchema,
});
export type Bundle = z.infer<typeof bundleSchema>;

export const secretKeysSchema = z.object({ signing: bytesOf(SECRET_BYTES), box: bytesOf(SECRET_BYTES) });
export type SecretKeys = z.infer<typeof secretKeysSchema>;

/** Whoever holds keys of their own. An open invitation is a kind of link. */
export const principalSchema = z.object({ kind: z.enum(['account', 'agent', 'link']), id: idSchema });
export type Principal = z.infer<typeof principalSchema>;

export interface Identity {
  id: Id;
  bundle: Bundle;
  signing: KeyPair;
  box: KeyPair;
}

export function createIdentity(
  keys: SecretKeys = { signing: randomSecret(), box: randomSecret() },
): Identity {
  const signing = signingKeyPair(keys.signing);
  const box = boxKeyPair(keys.box);
  const signed = { version: 1, serial: 0, signingKey: signing.publicKey, boxKey: box.publicKey } as const;
  const bundle = { ...signed, signature: sign(signing, 'identity/bundle', signed) };
  return { id: idOf(bundle), bundle, signing, box };
}

export function deriveIdentity(seed: Uint8Array): Identity {
  return createIdentity({
    signing: deriveKey(seed, 'identity/signing-key'),
    box: deriveKey(seed, 'identity/box-key'),
  });
}

export function secretKeysOf(identity: Identity): SecretKeys {
  return { signing: identity.signing.secretKey, box: identity.box.secretKey };
}

export function idOf(bundle: Bundle): Id {
  return hashId('identity/id', bundle.signingKey);
}

export function isBundleOf(id: Id, bundle: Bundle): boolean {
  const { signature, ...signed } = bundle;
  return idOf(bundle) === id && verify(bundle.signingKey, 'identity/bundle', signed, signature);
}

export function checkBundle(id: Id, bundle: Bundle): void {
  if (!isBundleOf(id, bundle))
    throw new NanoError('forged', 'These keys do not belong to their claimed owner.');
}
