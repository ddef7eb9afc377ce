import { NanoError } from '../errors.ts';

export const MINIMUM_SCORE = 3;

/** zxcvbn's time grows steeply with length, and more characters never make a password weaker. */
const SCORED_CHARACTERS = 100;

export interface PasswordStrength {
  /** From 0 to 4. */
  score: number;
  /** What is wrong and what would help, or nothing for a good password. */
  advice: string;
}

/**
 * `personal` holds what an attacker would try first, such as the email and the username.
 * Pages and the terminal call this. The peer client does not, to keep zxcvbn out of the service worker.
 */
export async function ratePassword(password: string, personal: string[] = []): Promise<PasswordStrength> {
  const { default: zxcvbn } = await import('zxcvbn');
  const words = personal.flatMap((text) => [text, ...text.split(/[^\p{L}\p{N}]+/u)]);
  const scored = password.normalize('NFC').slice(0, SCORED_CHARACTERS);
  const { score, feedback } = zxcvbn(scored, ['nano', ...words]);
  const sentences = [feedback.warning, feedback.suggestions[0] ?? ''].filter(Boolean);
  return { score, advice: sentences.map((sentence) => sentence.replace(/\.?$/, '.')).join(' ') };
}

export async function checkPasswordStrength(password: string, personal: string[] = []): Promise<void> {
  const { score, advice } = await ratePassword(password, personal);
  if (score >= MINIMUM_SCORE) return;
  throw new NanoError('weak-password', `This password is too easy to guess. ${advice}`.trim());
}
