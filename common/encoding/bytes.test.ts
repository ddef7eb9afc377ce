import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromBase32, fromBase64Url, toBase32, toBase64Url, utf8 } from './bytes.ts';
import { idSchema } from './schemas.ts';

test('base32 is that of RFC 4648, in lower case and without padding', () => {
  expect(toBase32(utf8('foobar'))).toBe('mzxw6ytboi');
  expect(fromBase32('MZXW6ytboi')).toEqual(utf8('foobar'));
});

test('both text forms give the bytes back', () => {
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => {
      expect(fromBase32(toBase32(bytes))).toEqual(bytes);
      expect(toBase64Url(bytes)).toBe(Buffer.from(bytes).toString('base64url'));
      expect(fromBase64Url(toBase64Url(bytes))).toEqual(bytes);
    }),
  );
});

test.each(['a', 'mzxw6ytbo!', 'my======'])('%j is refused as mistyped', (text) => {
  expect(() => fromBase32(text)).toThrow('mistyped');
  expect(() => fromBase64Url(text)).toThrow('mistyped');
});

test('any 32 bytes have exactly one spelling as an id', () => {
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 32, maxLength: 32 }), (bytes) => {
      const id = toBase32(bytes);
      expect(idSchema.safeParse(id).success).toBe(true);
      for (const other of [id.toUpperCase(), `${id}\n`, id.slice(1), `${id.slice(0, -1)}b`]) {
        expect(idSchema.safeParse(other).success).toBe(false);
      }
    }),
  );
});
