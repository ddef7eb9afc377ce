import { base32crockford } from '@scure/base';
import { checkSuiteVersion, deriveKey, hash, SECRET_BYTES, SUITE_VERSION } from '../crypto/suite.ts';
import { concatBytes, equalBytes } from '../encoding/bytes.ts';
import { NanoError } from '../errors.ts';
import type { LockKeys } from './account-keys.ts';
import { plainText } from './typed-text.ts';

const CHECKSUM_BYTES = 2;
const CHARACTERS = ((1 + SECRET_BYTES + CHECKSUM_BYTES) * 8) / 5;

/** Crockford's base32 forgives what handwriting confuses: O and 0, and I, L and 1. */
export function formatRecoveryKey(secret: Uint8Array): string {
  const body = concatBytes(Uint8Array.of(SUITE_VERSION), secret);
  return base32crockford.encode(concatBytes(body, checksum(body))).replace(/.{4}(?!$)/g, '$&-');
}

export function parseRecoveryKey(typed: string): Uint8Array {
  const text = plainText(typed).replace(/[\s\p{Pd}\u2212]/gu, '');
  if (text.length !== CHARACTERS) {
    throw new NanoError(
      'invalid-input',
      `A recovery key has ${CHARACTERS} letters and digits, and this one has ${text.length}.`,
    );
  }
  if (!/^[0-9a-tv-z]+$/i.test(text)) throw mistyped();
  const bytes = base32crockford.decode(text);
  const body = bytes.subarray(0, -CHECKSUM_BYTES);
  if (!equalBytes(checksum(body), bytes.subarray(-CHECKSUM_BYTES))) throw mistyped();
  checkSuiteVersion(body[0]);
  return body.slice(1);
}

export function recoveryKeys(secret: Uint8Array): LockKeys {
  return {
    authKey: deriveKey(secret, 'account/recovery-auth'),
    wrapKey: deriveKey(secret, 'account/recovery-wrap'),
  };
}

function checksum(body: Uint8Array): Uint8Array {
  return hash('account/recovery-checksum', body).subarray(0, CHECKSUM_BYTES);
}

function mistyped(): NanoError {
  return new NanoError('invalid-input', 'This recovery key has a typing mistake. Check it group by group.');
}
