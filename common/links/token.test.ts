import fc from 'fast-check';
import { expect, test } from 'vitest';
import { randomId } from '../crypto/suite.ts';
import { NanoError } from '../errors.ts';
import { formatToken, newToken, parseToken, urlOf } from './token.ts';

const token = newToken('link', randomId(), randomId());
const text = formatToken(token);
const url = urlOf('https://example.org/link/', token);

test.each([
  ['alone', text],
  ['in its URL', url],
  ['in capitals', url.toUpperCase()],
  ['deeper in the folder', `${url}/files/Plans?sort=name`],
  ['wrapped by a mail program', `<${url.slice(0, 70)}\r\n ${url.slice(70)}>`],
  ['at the end of a sentence', `(See ${url}).`],
  ['with invisible breaks', `\ufeff${text.slice(0, 40)}\u200b\u00ad${text.slice(40)}`],
  ['with its # escaped', url.replace('#', '%23')],
])('a token is read %s', (_, typed) => {
  expect(parseToken(typed)).toEqual(token);
});

test('any one wrong or missing letter shows as mistyped', () => {
  const mistyped = expect.objectContaining({ code: 'malformed' });
  for (let at = 0; at < text.length; at++) {
    const other = text[at] === 'a' ? 'b' : 'a';
    expect(() => parseToken(text.slice(0, at) + other + text.slice(at + 1))).toThrow(mistyped);
    expect(() => parseToken(text.slice(0, at))).toThrow(mistyped);
  }
});

test('any other text gives a typed error', () => {
  const lookalike = fc.stringMatching(/^(#\/link\/)?[a-z2-7]{0,160}$/);
  fc.assert(
    fc.property(fc.oneof(fc.string({ unit: 'binary' }), lookalike), (typed) => {
      expect(() => parseToken(typed)).toThrow(NanoError);
    }),
  );
});
