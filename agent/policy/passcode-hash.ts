import { timingSafeEqual } from 'node:crypto';
import { plainDigits } from '../../common/accounts/typed-text.ts';
import { checkNewPasscode } from '../../common/agents/passcode.ts';
import { stretchPassword } from '../../common/crypto/password.ts';
import { fromBase32, randomBytes, toBase32 } from '../../common/encoding/bytes.ts';

const SALT_BYTES = 16;

/** The algorithm, the suite's version, the salt and the hash. */
export const PASSCODE_HASH = /^argon2id:1:([a-z2-7]{25}[aeimquy4]):([a-z2-7]{51}[aq])$/;

export async function hashPasscode(passcode: string): Promise<string> {
  checkNewPasscode(passcode);
  const salt = randomBytes(SALT_BYTES);
  return `argon2id:1:${toBase32(salt)}:${toBase32(await stretchPassword(plainDigits(passcode), salt))}`;
}

export async function matchesPasscode(hash: string, passcode: string): Promise<boolean> {
  const [, salt = '', expected = ''] = PASSCODE_HASH.exec(hash) ?? [];
  const found = await stretchPassword(plainDigits(passcode), fromBase32(salt));
  return timingSafeEqual(found, fromBase32(expected));
}
