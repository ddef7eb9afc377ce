import { ed25519 } from '@noble/curves/ed25519.js';
import { bytesToNumberLE, numberToBytesLE } from '@noble/curves/utils.js';
import { describe, expect, test } from 'vitest';
import { concatBytes } from '../encoding/bytes.ts';
import { checkBundle, createIdentity, isBundleOf, secretKeysOf } from './identity.ts';
import { sign, verify } from './signature.ts';

const alice = createIdentity();
const mallory = createIdentity();

describe('a signature', () => {
  const { publicKey } = alice.signing;
  const signature = sign(alice.signing, 'room/block', { n: 1 });
  const isValid = (candidate: Uint8Array) => verify(publicKey, 'room/block', { n: 1 }, candidate);

  test('holds only for its key, label and value', () => {
    expect(isValid(signature)).toBe(true);
    expect(verify(mallory.signing.publicKey, 'room/block', { n: 1 }, signature)).toBe(false);
    expect(verify(publicKey, 'room/request', { n: 1 }, signature)).toBe(false);
    expect(verify(publicKey, 'room/block', { n: 2 }, signature)).toBe(false);
    expect(verify(new Uint8Array(3), 'room/block', { n: 1 }, signature)).toBe(false);
  });

  test('fails with any byte changed or missing', () => {
    signature.forEach((byte, at) => expect(isValid(signature.with(at, byte ^ 1))).toBe(false));
    expect(isValid(signature.subarray(1))).toBe(false);
  });

  test('has no second form', () => {
    const scalar = bytesToNumberLE(signature.subarray(33)) + ed25519.Point.Fn.ORDER;
    expect(isValid(concatBytes(signature.subarray(0, 33), numberToBytesLE(scalar, 32)))).toBe(false);
  });

  test('by a small-order key, which would hold for every value, is refused', () => {
    const neutral = ed25519.Point.ZERO.toBytes();
    const universal = concatBytes(Uint8Array.of(1), neutral, new Uint8Array(32));
    expect(verify(neutral, 'room/block', { n: 1 }, universal)).toBe(false);
  });
});

describe('an identity', () => {
  test('comes back from its secret keys', () => {
    expect(createIdentity(secretKeysOf(alice))).toEqual(alice);
  });

  test('has an id that no other bundle fits', () => {
    expect(isBundleOf(alice.id, alice.bundle)).toBe(true);
    expect(isBundleOf(alice.id, mallory.bundle)).toBe(false);
    expect(() => checkBundle(alice.id, { ...alice.bundle, boxKey: mallory.bundle.boxKey })).toThrow(
      'do not belong',
    );
  });
});
