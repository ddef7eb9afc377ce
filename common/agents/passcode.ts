import { plainDigits } from '../accounts/typed-text.ts';
import { NanoError } from '../errors.ts';

export const MIN_PASSCODE_DIGITS = 5;
export const MAX_PASSCODE_DIGITS = 64;

export function checkNewPasscode(typed: string): void {
  const digits = plainDigits(typed);
  if (/^\d+$/.test(digits) && digits.length >= MIN_PASSCODE_DIGITS && digits.length <= MAX_PASSCODE_DIGITS)
    return;
  throw new NanoError(
    'invalid-input',
    `A passcode is ${MIN_PASSCODE_DIGITS} to ${MAX_PASSCODE_DIGITS} digits.`,
  );
}
