import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseRange } from './range.ts';

test.each([
  ['bytes=0-1', { start: 0, end: 2 }],
  ['bytes=0-', { start: 0, end: 100 }],
  ['bytes=99-', { start: 99, end: 100 }],
  ['bytes=90-5000', { start: 90, end: 100 }],
  ['bytes=-10', { start: 90, end: 100 }],
  ['bytes=-5000', { start: 0, end: 100 }],
  ['BYTES= 3-3 ', { start: 3, end: 4 }],
  ['bytes=100-', 'unsatisfiable'],
  ['bytes=-0', 'unsatisfiable'],
  [`bytes=${'9'.repeat(400)}-`, 'unsatisfiable'],
  ['bytes=5-4', undefined],
  ['bytes=-', undefined],
  ['bytes=0-1,5-6', undefined],
  ['lines=0-1', undefined],
  [null, undefined],
])('%s of 100 bytes', (header, expected) => {
  expect(parseRange(header, 100)).toEqual(expected);
});

test('reaches past 4 GiB', () => {
  expect(parseRange('bytes=5000000000-', 2 ** 40)).toEqual({ start: 5e9, end: 2 ** 40 });
});

test('never gives a span outside the file', () => {
  const header = fc.oneof(fc.stringMatching(/^bytes=\d{0,3}-\d{0,3}$/), fc.string());
  fc.assert(
    fc.property(header, fc.nat(500), (text, size) => {
      const range = parseRange(text, size);
      return typeof range !== 'object' || (range.start >= 0 && range.start < range.end && range.end <= size);
    }),
  );
});
