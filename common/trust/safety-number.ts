import { hash } from '../crypto/suite.ts';
import type { Id } from '../encoding/schemas.ts';

const GROUPS = 12;
const GROUP_DIGITS = 5;

/** The same for both people. An id is the hash of the signing key, which vouches for the rest of the bundle. */
export function safetyNumber(one: Id, other: Id): string {
  const digest = hash('trust/safety-number', [one, other].sort());
  const value = digest.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  const length = GROUPS * GROUP_DIGITS;
  const digits = (value % 10n ** BigInt(length)).toString().padStart(length, '0');
  return digits.replace(new RegExp(`.{${GROUP_DIGITS}}(?!$)`, 'g'), '$& ');
}
