import { NanoError } from '../errors.ts';

export const MIN_PASSCODE_DIGITS = 5;
export const MAX_PASSCODE_DIGITS = 64;

/** The digits as ASCII, whichever keyboard typed them, without the spaces and dashes that group them. */
export function normalizePasscode(typed: string): string {
  return typed
    .normalize('NFKC')
    .replace(/[\s\p{Pd}\p{Cf}]/gu, '')
    .replace(/\p{Nd}/gu, asciiDigit);
}

export function checkNewPasscode(typed: string): void {
  const digits = normalizePasscode(typed);
  if (/^\d+$/.test(digits) && digits.length >= MIN_PASSCODE_DIGITS && digits.length <= MAX_PASSCODE_DIGITS)
    return;
  throw new NanoError(
    'invalid-input',
    `A passcode is ${MIN_PASSCODE_DIGITS} to ${MAX_PASSCODE_DIGITS} digits.`,
  );
}

/** Unicode keeps each script's digits in a row from 0 to 9. */
function asciiDigit(digit: string): string {
  const code = digit.codePointAt(0) ?? 0;
  let first = code;
  while (/\p{Nd}/u.test(String.fromCodePoint(first - 1))) first--;
  return String((code - first) % 10);
}
