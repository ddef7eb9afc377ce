import { checkPasswordStrength } from '../../../common/accounts/password-strength.ts';
import type { SecondFactor } from '../../../common/accounts/schemas.ts';
import { normaliseEmail } from '../../../common/accounts/typed-text.ts';
import { cancelled, hasCode, messageOf, NanoError } from '../../../common/errors.ts';
import { printable, type Terminal } from '../terminal.ts';

type Prompts = typeof import('@inquirer/prompts');

export interface Question {
  message: string;
  /** What a script should do instead of answering, as in "Set NANO_EMAIL". */
  instead: string;
  hidden?: boolean;
  /** Whether an empty answer will do. It is not checked. */
  optional?: boolean;
  suggestion?: string;
  /** Throws to refuse an answer, which is then asked for again. */
  check?(answer: string): unknown;
}

/** Questions go to standard error, which leaves standard output to the result. */
const CONTEXT = { output: process.stderr };

async function prompt<T>(
  terminal: Terminal,
  instead: string,
  run: (prompts: Prompts) => Promise<T>,
): Promise<T> {
  if (!terminal.interactive)
    throw new NanoError('invalid-input', `There is no terminal to ask at. ${instead}.`);
  try {
    return await run(await import('@inquirer/prompts'));
  } catch (error) {
    throw error instanceof Error && error.name === 'ExitPromptError' ? cancelled() : error;
  }
}

export function ask(
  terminal: Terminal,
  { message, instead, hidden, optional, suggestion, check }: Question,
): Promise<string> {
  const validate = async (answer: string): Promise<string | true> => {
    if (answer === '') return optional || 'This cannot be empty.';
    try {
      await check?.(answer);
      return true;
    } catch (error) {
      return messageOf(error);
    }
  };
  return prompt(terminal, instead, ({ input, password }) =>
    hidden
      ? password({ message, validate, mask: true }, CONTEXT)
      : input({ message, validate, default: suggestion }, CONTEXT),
  );
}

export function choose<T>(
  terminal: Terminal,
  message: string,
  choices: { name: string; value: T }[],
): Promise<T> {
  const shown = choices.map(({ name, value }) => ({ name: printable(name), value }));
  return prompt(terminal, 'Run this at a terminal', ({ select }) =>
    select({ message, choices: shown }, CONTEXT),
  );
}

export async function requireYes(terminal: Terminal, question: string, instead = 'Add --yes'): Promise<void> {
  const message = printable(question);
  const yes = await prompt(terminal, `${message} ${instead}`, ({ confirm }) =>
    confirm({ message, default: false }, CONTEXT),
  );
  if (!yes) throw cancelled();
}

/** A variable's value, without the line end that a file saved on Windows leaves on it. */
function fromEnvironment(variable: string): string | undefined {
  const value = process.env[variable]?.replace(/[\r\n]+$/, '') || undefined;
  // Such bytes are lost by now, and a password or an address made of the rest could never be typed again.
  if (!value?.includes('\ufffd')) return value;
  throw new NanoError('invalid-input', `${variable} is not UTF-8. Save the file that sets it as UTF-8.`);
}

export async function variableOrAnswer(
  terminal: Terminal,
  variable: string,
  question: Omit<Question, 'instead'>,
): Promise<string> {
  const value = fromEnvironment(variable);
  if (value === undefined) return ask(terminal, { ...question, instead: `Set ${variable}` });
  await question.check?.(value);
  return value;
}

export function askEmail(terminal: Terminal): Promise<string> {
  return variableOrAnswer(terminal, 'NANO_EMAIL', { message: 'Email', check: normaliseEmail });
}

export function askPassword(terminal: Terminal): Promise<string> {
  return variableOrAnswer(terminal, 'NANO_PASSWORD', { message: 'Password', hidden: true });
}

/** `personal` holds what the password should not be made of. */
export async function askNewPassword(
  terminal: Terminal,
  variable: string,
  personal: string[],
): Promise<string> {
  const check = (answer: string): Promise<void> => checkPasswordStrength(answer, personal);
  const password = await variableOrAnswer(terminal, variable, {
    message: 'New password',
    hidden: true,
    check,
  });
  if (fromEnvironment(variable) !== undefined) return password;
  const again = await ask(terminal, { message: 'The same again', hidden: true, instead: `Set ${variable}` });
  if (again.normalize('NFC') === password.normalize('NFC')) return password;
  terminal.note('The two did not match.');
  return askNewPassword(terminal, variable, personal);
}

/** Runs `attempt`, and again with a code for as long as the relay wants one and there is somebody to ask. */
export async function withCode<T>(
  terminal: Terminal,
  { code, mailCode }: SecondFactor,
  attempt: (factor: SecondFactor) => Promise<T>,
): Promise<T> {
  try {
    return await attempt({ code, mailCode });
  } catch (error) {
    if (!hasCode(error, 'needs-code', 'wrong-code')) throw error;
    if (!terminal.interactive) {
      if (error.code === 'wrong-code') throw error;
      throw new NanoError('needs-code', `${error.message} Run this again with --code.`);
    }
    terminal.note(error.message);
    const typed = await ask(terminal, { message: 'Code', instead: 'Add --code' });
    return withCode(terminal, { code: typed }, attempt);
  }
}
