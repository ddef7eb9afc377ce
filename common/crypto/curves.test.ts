import { ed25519, ED25519_TORSION_SUBGROUP, x25519 } from '@noble/curves/ed25519.js';
import { bytesToNumberLE, numberToBytesLE } from '@noble/curves/utils.js';
import { sha512 } from '@noble/hashes/sha2.js';
import { hexToBytes } from '@noble/hashes/utils.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { concatBytes } from '../encoding/bytes.ts';
import { boxKeyPair, sharedSecret } from './box.ts';
import { sign, signingKeyPair, verify } from './signature.ts';
import { labelled } from './suite.ts';

// Node uses its own curves and browsers use noble's. A block that only one of them accepted would split a room.

const { Point } = ed25519;
const LABEL = 'room/block';
const secret = fc.uint8Array({ minLength: 32, maxLength: 32 });
const torsion = fc.constantFrom(...ED25519_TORSION_SUBGROUP.map((point) => Point.fromHex(point)));

function expectSameVerdict(publicKey: Uint8Array, value: number, signature: Uint8Array) {
  const strict = ed25519.verify(signature, labelled(LABEL, value), publicKey, { zip215: false });
  expect(verify(publicKey, LABEL, value, concatBytes(Uint8Array.of(1), signature))).toBe(strict);
  return strict;
}

test("keys, signatures and shared secrets equal noble's", () => {
  fc.assert(
    fc.property(secret, secret, (own, other) => {
      const keys = signingKeyPair(own);
      expect(keys.publicKey).toEqual(ed25519.getPublicKey(own));
      expect(sign(keys, LABEL, other).slice(1)).toEqual(ed25519.sign(labelled(LABEL, other), own));
      expect(boxKeyPair(own).publicKey).toEqual(x25519.getPublicKey(own));
      const { publicKey } = boxKeyPair(other);
      publicKey[31]! |= other[0]! & 0x80; // The top bit does not count.
      expect(sharedSecret(own, publicKey)).toEqual(x25519.getSharedSecret(own, publicKey));
    }),
    { numRuns: 20 },
  );
});

test("the verdict is noble's on signatures with a part of small order", () => {
  fc.assert(
    fc.property(fc.bigInt(1n, 2n ** 250n), torsion, torsion, fc.nat(), (scalar, inKey, inNonce, value) => {
      const key = Point.BASE.multiply(scalar).add(inKey).toBytes();
      const nonce = Point.BASE.multiply(7n).add(inNonce).toBytes();
      const challenge = bytesToNumberLE(sha512(concatBytes(nonce, key, labelled(LABEL, value))));
      const response = numberToBytesLE((7n + challenge * scalar) % Point.Fn.ORDER, 32);
      expect(expectSameVerdict(key, value, concatBytes(nonce, response))).toBe(true);
      expect(expectSameVerdict(key, value + 1, concatBytes(nonce, response))).toBe(false);
    }),
    { numRuns: 20 },
  );
});

test('a key of small order is refused in every encoding, for every message', () => {
  const unreduced = [0n, 1n].map((y) => numberToBytesLE(y + Point.Fp.ORDER, 32));
  const signature = concatBytes(Point.ZERO.toBytes(), new Uint8Array(32));
  for (const key of [...ED25519_TORSION_SUBGROUP.map(hexToBytes), ...unreduced]) {
    const otherSign = key.map((byte, index) => (index === 31 ? byte ^ 0x80 : byte));
    for (let value = 0; value < 24; value++) {
      expect([key, otherSign].map((each) => expectSameVerdict(each, value, signature))).toEqual([
        false,
        false,
      ]);
    }
  }
});
