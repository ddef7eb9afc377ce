import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import vectors from '../../docs/protocol/vectors/suite.json';
import { NanoError } from '../errors.ts';
import { decode, encode, validate } from './cbor.ts';
import { bytesOf, bytesUpTo } from './schemas.ts';

const read = (bytes: Uint8Array) => decode(z.unknown(), bytes, 'the sample');

const text = fc.string({ unit: 'binary' });
const { value: anyValue } = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: 'small' },
    fc.oneof(fc.maxSafeInteger(), fc.boolean(), fc.constant(null), text, fc.uint8Array()),
    fc.array(tie('value')),
    fc.dictionary(text, tie('value'), { noNullPrototype: true }),
  ),
}));

describe('encode', () => {
  test.each(vectors.cbor)('gives $encoded', ({ value, encoded }) => {
    expect(bytesToHex(encode(value))).toBe(encoded);
  });

  test('is undone by decode', () => {
    fc.assert(fc.property(anyValue, (value) => void expect(read(encode(value))).toEqual(value)));
  });

  test('keeps a byte-order mark at the start of a text', () => {
    expect(read(encode('\ufeffnotes.txt'))).toBe('\ufeffnotes.txt');
  });

  test('does not depend on the order of keys', () => {
    fc.assert(
      fc.property(fc.dictionary(text, fc.integer()), (record) => {
        expect(encode(Object.fromEntries(Object.entries(record).reverse()))).toEqual(encode(record));
      }),
    );
  });

  test('leaves out a field that is undefined', () => {
    expect(encode({ a: 1, b: undefined })).toEqual(encode({ a: 1 }));
  });
});

describe('decode', () => {
  test.each([
    ['nothing', ''],
    ['a number that is longer than it needs to be', '1801'],
    ['a repeated key', 'a2616101616102'],
    ['a list of no stated length', '9f01ff'],
    ['bytes after the value', '0101'],
    ['a length beyond the end', '5affffffff00'],
    ['a key that is no text', 'a10101'],
    ['a tag', 'c101'],
    ['NaN', 'f97e00'],
    ['nesting that only some stacks could hold', `${'81'.repeat(65)}00`],
    ['nesting that would exhaust the stack', '81'.repeat(200_000)],
  ])('refuses %s', (_, hex) => {
    expect(() => read(hexToBytes(hex))).toThrow(expect.objectContaining({ code: 'malformed' }));
  });

  test('gives a value or a typed error for any damage', () => {
    fc.assert(
      fc.property(anyValue, fc.nat(), fc.nat(255), (value, at, byte) => {
        const bytes = Uint8Array.from(encode(value));
        bytes[at % bytes.length] = byte;
        try {
          read(bytes);
        } catch (error) {
          expect(error).toBeInstanceOf(NanoError);
        }
      }),
      { numRuns: 500 },
    );
  });

  test('lets no key change a prototype', () => {
    const decoded = read(encode(JSON.parse('{"__proto__": {"isAdmin": true}}')));
    expect((decoded as { isAdmin?: boolean }).isAdmin).toBeUndefined();
  });
});

describe('validate', () => {
  const schema = z.object({ key: bytesOf(2), note: bytesUpTo(3) });
  const check = (key: unknown, note: unknown) => () => validate(schema, { key, note }, 'the sample');

  test('names the field that is wrong', () => {
    expect(check('ab', new Uint8Array(0))).toThrow(/the sample \(key\)/);
    expect(check(new Uint8Array(3), new Uint8Array(0))).toThrow('expected 2 bytes');
    expect(check(null, null)).toThrow(NanoError);
  });

  test('names a limit that is passed', () => {
    expect(check(new Uint8Array(2), new Uint8Array(4))).toThrow(
      expect.objectContaining({ code: 'limit-exceeded', message: expect.stringContaining('3 bytes') }),
    );
  });
});
