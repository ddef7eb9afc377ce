import { bytesToHex as hex, hexToBytes as bytes } from '@noble/hashes/utils.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import vectors from '../../docs/protocol/vectors/accounts.json';
import { NanoError } from '../errors.ts';
import { safetyNumber } from '../trust/safety-number.ts';
import { authHashOf, passwordKeys, storedSalt, unwrapAccount } from './account-keys.ts';
import { formatRecoveryKey, parseRecoveryKey, recoveryKeys } from './recovery-key.ts';

test('a password opens the account of the vectors', async () => {
  const { password, account } = vectors;
  const salt = storedSalt(bytes(password.saltInput));
  const keys = await passwordKeys(password.email, password.password, salt);
  const derived = { salt, ...keys, authHash: authHashOf(keys.authKey) };
  for (const [name, value] of Object.entries(derived)) expect(password).toHaveProperty(name, hex(value));
  const { masterKey, identity } = unwrapAccount(keys, {
    ...account,
    wrappedMasterKey: bytes(account.wrappedMasterKey),
    wrappedSecretKeys: bytes(account.wrappedSecretKeys),
  });
  expect([hex(masterKey), identity.id]).toEqual([account.masterKey, account.id]);
});

test('a password past the limit is refused by name', async () => {
  await expect(passwordKeys('a@example.org', 'x'.repeat(1025), new Uint8Array(16))).rejects.toThrow('1024');
});

test('a safety number is the same from both sides', () => {
  const { one, other, number } = vectors.safetyNumber;
  expect([safetyNumber(one, other), safetyNumber(other, one)]).toEqual([number, number]);
});

describe('a recovery key', () => {
  const { text, authKey, wrapKey } = vectors.recovery;
  const secret = bytes(vectors.recovery.secret);

  test('matches the vectors', () => {
    expect(formatRecoveryKey(secret)).toBe(text);
    expect(recoveryKeys(secret)).toEqual({ authKey: bytes(authKey), wrapKey: bytes(wrapKey) });
  });

  test.each([
    ['in lower case', text.toLowerCase()],
    ['without hyphens', text.replaceAll('-', '')],
    ['over several lines', ` ${text.replaceAll('-', '-\r\n')}\n`],
    ["with a word processor's dashes", text.replaceAll('-', '\u00a0\u2013\u200b')],
    ['with O for 0 and l for 1', text.replaceAll('0', 'O').replaceAll('1', 'l')],
    ['in full width', text.replace(/./g, (letter) => String.fromCharCode(letter.charCodeAt(0) + 0xfee0))],
  ])('is read %s', (_, typed) => {
    expect(parseRecoveryKey(typed)).toEqual(secret);
  });

  test('shows a mistake in any character, and a missing one', () => {
    for (const { index } of text.matchAll(/\w/g)) {
      const mistyped = text.slice(0, index) + (text[index] === '7' ? '8' : '7') + text.slice(index + 1);
      expect(() => parseRecoveryKey(mistyped)).toThrow('typing mistake');
    }
    expect(() => parseRecoveryKey(text.slice(1))).toThrow('this one has 55');
  });

  test('gives a typed error for any other text', () => {
    const nearMiss = fc.string({ minLength: 56, maxLength: 56 });
    fc.assert(
      fc.property(fc.oneof(nearMiss, fc.string({ unit: 'binary' })), (typed) => {
        expect(() => parseRecoveryKey(typed)).toThrow(NanoError);
      }),
    );
  });
});
