import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import vectors from '../../docs/protocol/vectors/accounts.json';
import { checkPasswordStrength, ratePassword } from './password-strength.ts';
import {
  normaliseCode,
  normaliseEmail,
  normaliseUsername,
  readEmail,
  suggestUsername,
} from './typed-text.ts';

describe('an email', () => {
  test.each(vectors.emails)('$typed is $normalised', ({ typed, normalised }) => {
    expect(normaliseEmail(typed)).toBe(normalised);
  });

  test.each([
    '',
    'maria',
    'maria@',
    '@example.org',
    'a@b@example.org',
    'a b@example.org',
    'a@example.org, b@example.org',
    'a@example.org\r\nBcc: b@example.org',
    'a@bücher.example/path',
    `${'a'.repeat(250)}@example.org`,
  ])('%j is refused', (typed) => {
    expect(() => normaliseEmail(typed)).toThrow('Enter an email address');
  });

  test('stays as it is once normalised, which the relay insists on', () => {
    const part = fc.string({ unit: 'grapheme', minLength: 1, maxLength: 4 });
    const domain = fc.oneof(
      fc.domain(),
      part.map((name) => `${name}.example`),
    );
    fc.assert(
      fc.property(part, domain, (mailbox, host) => {
        const email = readEmail(`${mailbox}@${host}`);
        if (email) expect(readEmail(email)).toBe(email);
      }),
      { numRuns: 2000 },
    );
  });
});

describe('a username', () => {
  test.each(['Maria', ' @maria\n', 'ｍａｒｉａ', 'mar\u200bia'])('%j is maria', (typed) => {
    expect(normaliseUsername(typed)).toBe('maria');
  });

  test.each(['m', 'm\u0430ria', '-maria', 'maria rossi', '<b>', 'm'.repeat(33)])('%j is refused', (typed) => {
    expect(() => normaliseUsername(typed)).toThrow('2 to 32');
  });

  test('that is suggested is always valid', () => {
    expect(suggestUsername('Zoë.Berg+nano@example.org')).toBe('zoe.berg');
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), (email) => {
        expect(normaliseUsername(suggestUsername(email))).toBe(suggestUsername(email));
      }),
    );
  });
});

describe('a code', () => {
  test.each(['012 789', ' 012-789\n', '０１２７８９', '٠١٢٧٨٩', '۰۱۲۷۸۹', '०१२७८९', '\u200e012\u00a0789'])(
    '%j is 012789',
    (typed) => expect(normaliseCode(typed)).toBe('012789'),
  );

  test.each(['12789', '0127890', '01278a'])('%j is refused', (typed) => {
    expect(() => normaliseCode(typed)).toThrow('6 digits');
  });
});

describe('a new password', () => {
  test('needs a score of 3, and the refusal gives advice', async () => {
    await expect(checkPasswordStrength('password1')).rejects.toThrow(/too easy to guess\. .*common/);
    await expect(checkPasswordStrength('plum otter lantern')).resolves.toBeUndefined();
  });

  test("is weak if it is made of the owner's address", async () => {
    expect((await ratePassword('quarzhelmig1')).score).toBeGreaterThanOrEqual(3);
    expect((await ratePassword('quarzhelmig1', ['quarzhelmig@example.org'])).score).toBeLessThan(3);
  });
});
