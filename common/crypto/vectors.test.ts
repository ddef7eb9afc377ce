import { bytesToHex as hex, hexToBytes as bytes } from '@noble/hashes/utils.js';
import { expect, test } from 'vitest';
import vectors from '../../docs/protocol/vectors/suite.json';
import { unsealWith } from './box.ts';
import { unseal } from './envelope.ts';
import { deriveIdentity } from './identity.ts';
import type { Label } from './labels.ts';
import { stretchPassword } from './password.ts';
import { sign } from './signature.ts';
import { deriveKey, hash, hashId, labelled } from './suite.ts';

const { context } = vectors;
const label = vectors.label as Label;
const secret = bytes(vectors.secret);
const identity = deriveIdentity(secret);

test('labels, hashes and derived keys', () => {
  expect(hex(labelled(label, context))).toBe(vectors.labelled);
  expect(hex(hash(label, context))).toBe(vectors.hash);
  expect(hashId(label, context)).toBe(vectors.hashId);
  expect(hex(deriveKey(secret, label, context))).toBe(vectors.derivedKey);
});

test('an identity and its signature', () => {
  expect({
    signingSecret: hex(identity.signing.secretKey),
    boxSecret: hex(identity.box.secretKey),
    signingKey: hex(identity.bundle.signingKey),
    boxKey: hex(identity.bundle.boxKey),
    bundleSignature: hex(identity.bundle.signature),
    id: identity.id,
  }).toEqual(vectors.identity);
  expect(hex(sign(identity.signing, label, context))).toBe(vectors.signature);
});

test('an envelope and a box', () => {
  expect(hex(unseal(secret, label, context, bytes(vectors.envelope)))).toBe(vectors.plaintext);
  expect(hex(unsealWith(identity.box, label, context, bytes(vectors.box)))).toBe(vectors.plaintext);
});

test('Argon2id, of a password that is not in NFC', async () => {
  const { password, salt, output } = vectors.argon2id;
  expect(hex(await stretchPassword(password, bytes(salt)))).toBe(output);
});
