import { plainText } from '../../common/accounts/typed-text.ts';
import { randomBytes, toBase32 } from '../../common/encoding/bytes.ts';

/** `groups` groups of five characters, each with 25 random bits. */
export function newCode(groups: number): string {
  return readCode(toBase32(randomBytes(groups * 4)).slice(0, groups * 5));
}

/** A code as it is stored, however it was typed. Base32 has no 0, 1 or 8, so those mean letters. */
export function readCode(typed: string): string {
  const letters = plainText(typed)
    .toUpperCase()
    .replaceAll('0', 'O')
    .replaceAll('1', 'I')
    .replaceAll('8', 'B');
  return letters.replace(/[^A-Z\d]/g, '').replace(/.{5}(?=.)/g, '$&-');
}
