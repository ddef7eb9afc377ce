import { NanoError } from '../errors.ts';

export const MAX_EMAIL_LENGTH = 254;
export const MAX_PASSWORD_LENGTH = 1024;
export const CODE_DIGITS = 6;

/** ASCII only, so that no name can pass for another by borrowing letters from a second script. */
export const USERNAME_PATTERN = /^[a-z0-9][a-z0-9._-]{1,31}$/;
export const USERNAME_RULE = '2 to 32 letters (a to z), digits, dots, hyphens or underscores';

const MAILBOX = /^[^\s\p{C}@<>()[\]\\,;:"]+$/u;
const DOMAIN = /^[a-z0-9_-]+(\.[a-z0-9_-]+)*$/;

/** Undoes what keyboards and pasting add: full-width forms, invisible characters and outer space. */
export function plainText(text: string): string {
  return text
    .replace(/\p{Cf}/gu, '')
    .normalize('NFKC')
    .trim();
}

/** The result salts the password, so these steps are part of the format. */
export function normaliseEmail(typed: string): string {
  const email = readEmail(typed);
  if (email) return email;
  throw new NanoError('invalid-input', 'Enter an email address, such as name@example.org.');
}

export function readEmail(typed: string): string | undefined {
  const text = plainText(typed).toLowerCase().normalize('NFC');
  const address = (/<([^<>]*)>$/.exec(text)?.[1] ?? text).replace(/^mailto:/, '');
  const [mailbox = '', typedDomain = '', ...rest] = address.split('@');
  const domain = asciiDomain(typedDomain).replace(/\.$/, '');
  const email = `${mailbox}@${domain}`;
  const valid = rest.length === 0 && MAILBOX.test(mailbox) && DOMAIN.test(domain);
  return valid && email.length <= MAX_EMAIL_LENGTH ? email : undefined;
}

function asciiDomain(domain: string): string {
  if (/^[ -~]*$/.test(domain) || /[\s/\\?#:%]/.test(domain)) return domain;
  try {
    return new URL(`http://${domain}`).hostname;
  } catch {
    return '';
  }
}

export function normaliseUsername(typed: string): string {
  const username = plainText(typed).toLowerCase().replace(/^@/, '');
  if (USERNAME_PATTERN.test(username)) return username;
  throw new NanoError('invalid-input', `A username has ${USERNAME_RULE}, and starts with a letter or digit.`);
}

/** A valid username to offer to the owner of this address. */
export function suggestUsername(email: string): string {
  const [mailbox = ''] = plainText(email).toLowerCase().split(/[@+]/);
  const letters = mailbox.normalize('NFD').replace(/[^a-z0-9._-]/g, '');
  const name = letters.replace(/^[._-]+/, '').slice(0, 32);
  return name.length >= 2 ? name : `user${name}`;
}

/** Takes the digits of any script, however they are grouped. */
export function plainDigits(typed: string): string {
  return plainText(typed)
    .replace(/[\s\p{Pd}.]/gu, '')
    .replace(/\p{Nd}/gu, digitValue);
}

export function normaliseCode(typed: string): string {
  const code = plainDigits(typed);
  if (code.length === CODE_DIGITS && /^\d+$/.test(code)) return code;
  throw new NanoError('wrong-code', `A code has ${CODE_DIGITS} digits.`);
}

// Unicode keeps each script's digits in one run from zero to nine.
function digitValue(digit: string): string {
  const codePoint = digit.codePointAt(0) ?? 0;
  let distance = 0;
  while (/\p{Nd}/u.test(String.fromCodePoint(codePoint - distance - 1))) distance++;
  return String(distance % 10);
}
