import { findProgram } from '../../scripts/setup/programs.js';

/** Whether system programs are missing. Their tests then skip with a message, except in CI, which fails. */
export function lacks(...programs: string[]) {
  const missing = programs.filter((program) => !findProgram(program));
  if (missing.length === 0) return false;
  if (process.env.CI) throw new Error(`The tests need ${missing.join(' and ')}.`);
  console.warn(`Skipping the tests that need ${missing.join(' and ')}.`);
  return true;
}
