import { aessiv } from '@noble/ciphers/aes.js';
import { ed25519 } from '@noble/curves/ed25519.js';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { noise } from '../../e2e/transfer/support.ts';
import { RFC_5297_VECTORS } from '../../e2e/transfer/rfc-5297.ts';
import { signingKeyPair } from '../crypto/signature.ts';
import { native as node } from './native-node.ts';
import { native as web } from './native-web.ts';
import { Siv } from './siv.ts';

const key = fc.uint8Array({ minLength: 64, maxLength: 64 });
const associated = fc.array(fc.uint8Array({ maxLength: 70 }), { maxLength: 3 });

test.each(RFC_5297_VECTORS)('gives the values of RFC 5297, $name', async (vector) => {
  const siv = await Siv.create(hexToBytes(vector.key));
  const sealed = await siv.seal(vector.associated.map(hexToBytes), hexToBytes(vector.plaintext));
  expect(bytesToHex(sealed)).toBe(vector.sealed);
  expect(bytesToHex(await siv.open(vector.associated.map(hexToBytes), sealed))).toBe(vector.plaintext);
});

async function expectSameAsNoble(secret: Uint8Array, items: Uint8Array[], plaintext: Uint8Array) {
  const siv = await Siv.create(secret);
  const expected = aessiv(secret, ...items).encrypt(plaintext);
  expect(Buffer.compare(await siv.seal(items, plaintext), expected)).toBe(0);
  expect(Buffer.compare(await siv.open(items, expected), plaintext)).toBe(0);
}

test("equals noble's at every length around a block, the switch to native code and a chunk", async () => {
  const lengths = [...Array(300).keys(), ...[-17, -16, -1, 0, 1].map((offset) => 256 * 1024 + offset)];
  for (const length of lengths) await expectSameAsNoble(noise(64, length), [noise(12, 1)], noise(length, 2));
});

test("equals noble's on generated keys, data and unaligned views", async () => {
  await fc.assert(
    fc.asyncProperty(key, associated, fc.nat(5000), fc.nat(15), (secret, items, length, offset) =>
      expectSameAsNoble(secret, items, noise(offset + length, length).subarray(offset)),
    ),
  );
});

test('refuses any flipped bit, any cut, and other associated data', async () => {
  await fc.assert(
    fc.asyncProperty(key, associated, fc.nat(600), fc.nat(), async (secret, items, length, where) => {
      const siv = await Siv.create(secret);
      const sealed = await siv.seal(items, noise(length, where));
      const flipped = sealed.map((byte, index) =>
        index === where % sealed.length ? byte ^ (1 << (where % 8)) : byte,
      );
      const forged = { code: 'forged' };
      await expect(siv.open(items, flipped)).rejects.toMatchObject(forged);
      await expect(siv.open(items, sealed.subarray(0, where % sealed.length))).rejects.toMatchObject(forged);
      await expect(siv.open([...items, new Uint8Array()], sealed)).rejects.toMatchObject(forged);
    }),
  );
});

describe.each([
  ['Node', node],
  ['WebCrypto', web],
])('the verifier of %s', (_, verifying) => {
  test('accepts a signature for its own message only', async () => {
    const keys = signingKeyPair();
    const signature = ed25519.sign(noise(100, 1), keys.secretKey);
    const verify = await verifying.verifier(keys.publicKey);
    expect(await verify(noise(100, 1), signature)).toBe(true);
    expect(await verify(noise(100, 2), signature)).toBe(false);
  });

  test('refuses a signature whose scalar is not reduced', async () => {
    const keys = signingKeyPair();
    const signature = ed25519.sign(noise(100, 1), keys.secretKey);
    const order = 2n ** 252n + 27742317777372353535851937790883648493n;
    const scalar = BigInt(`0x${bytesToHex(signature.slice(32).reverse())}`) + order;
    signature.set(hexToBytes(scalar.toString(16).padStart(64, '0')).reverse(), 32);
    expect(await (await verifying.verifier(keys.publicKey))(noise(100, 1), signature)).toBe(false);
  });
});
