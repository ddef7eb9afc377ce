import { hexToBytes } from '@noble/hashes/utils.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { utf8 } from '../encoding/bytes.ts';
import { NanoError } from '../errors.ts';
import { BOX_OVERHEAD, boxKeyPair, sealTo, sharedSecret, unsealWith } from './box.ts';
import { ENVELOPE_OVERHEAD, seal, unseal } from './envelope.ts';
import type { Label } from './labels.ts';
import { randomSecret } from './suite.ts';

const LABEL = 'room/profile';
const forged = expect.objectContaining({ code: 'forged' });

function envelopes() {
  const secret = randomSecret();
  return {
    close: (context: unknown, plaintext: Uint8Array) => seal(secret, LABEL, context, plaintext),
    open: (context: unknown, sealed: Uint8Array, label: Label = LABEL) =>
      unseal(secret, label, context, sealed),
  };
}

function boxes() {
  const keys = boxKeyPair();
  return {
    close: (context: unknown, plaintext: Uint8Array) => sealTo(keys.publicKey, LABEL, context, plaintext),
    open: (context: unknown, sealed: Uint8Array, label: Label = LABEL) =>
      unsealWith(keys, label, context, sealed),
  };
}

describe.each([
  { kind: 'an envelope', create: envelopes, overhead: ENVELOPE_OVERHEAD },
  { kind: 'a box', create: boxes, overhead: BOX_OVERHEAD },
])('$kind', ({ create, overhead }) => {
  const { close, open } = create();
  const sample = close('here', utf8('secret'));

  test('gives back what was sealed, at a fixed cost in size', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 100, size: 'max' }), fc.jsonValue(), (plaintext, context) => {
        const sealed = close(context, plaintext);
        expect(sealed).toHaveLength(plaintext.length + overhead);
        expect(open(context, sealed)).toEqual(plaintext);
      }),
      { numRuns: 30 },
    );
  });

  test('looks different each time', () => {
    expect(close('here', utf8('secret'))).not.toEqual(sample);
  });

  test('opens only with its own key, label and context', () => {
    expect(() => create().open('here', sample)).toThrow(forged);
    expect(() => open('here', sample, 'chat/body')).toThrow(forged);
    expect(() => open('there', sample)).toThrow(forged);
  });

  test('is refused with any byte changed, or cut off anywhere', () => {
    for (let at = 0; at < sample.length; at++) {
      expect(() => open('here', sample.with(at, sample[at]! ^ 0x80))).toThrow(NanoError);
      expect(() => open('here', sample.subarray(0, at))).toThrow(forged);
    }
  });

  test.each([0, 2])('of suite %i is refused by name', (version) => {
    expect(() => open('here', sample.with(overhead - ENVELOPE_OVERHEAD, version))).toThrow(
      `suite ${version}`,
    );
  });
});

test.each(['00', '01', `ec${'ff'.repeat(30)}7f`])('X25519 refuses the low-order point %s', (point) => {
  expect(() => sharedSecret(randomSecret(), hexToBytes(point.padEnd(64, '0')))).toThrow(forged);
});
