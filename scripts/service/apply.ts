import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { NanoError } from '../../common/errors.ts';
import type { ServicePlan, Step } from './plan.ts';

/** Resolves to what the user should know of steps that failed and could. */
export async function applyPlan({ file, definition, encoding, install }: ServicePlan): Promise<string[]> {
  await mkdir(path.dirname(file), { recursive: true });
  await writeFile(file, encoding ? `\ufeff${definition}` : definition, { encoding, mode: 0o600 });
  try {
    return install.flatMap(runStep);
  } catch (error) {
    await rm(file);
    throw error;
  }
}

export async function removePlan({ file, uninstall }: ServicePlan): Promise<void> {
  if (!existsSync(file)) throw new NanoError('not-found', `No such service is installed (${file}).`);
  uninstall.forEach(runStep);
  await rm(file);
}

function runStep({ command, ifFails }: Step): string[] {
  const [program = '', ...args] = command;
  const { status, stderr, error } = spawnSync(program, args, { encoding: 'utf8' });
  if (status === 0 || ifFails === '') return [];
  if (ifFails) return [ifFails];
  const reason = error ? `${program} is not installed` : stderr.trim().split('\n')[0];
  throw new NanoError('unavailable', `"${command.join(' ')}" failed: ${reason}`);
}
