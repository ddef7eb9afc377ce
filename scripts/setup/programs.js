import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { setPriority } from 'node:os';
import path from 'node:path';

export const ROOT = path.resolve(import.meta.dirname, '../..');

/**
 * @param {...string} names
 * @returns {string | undefined} The first of these programs that is on `PATH`.
 */
export function findProgram(...names) {
  const folders = [...(process.env.PATH ?? '').split(path.delimiter), '/usr/sbin'];
  const files = names.flatMap((name) => [name, `${name}.exe`]);
  return files.flatMap((file) => folders.map((folder) => path.join(folder, file))).find(existsSync);
}

/**
 * Runs a program in the package's folder, and rejects if it fails.
 * @param {string[]} command
 * @param {import('node:child_process').SpawnOptions & { priority?: number }} [options]
 * @returns {Promise<void>}
 */
export function run([program = '', ...args], { priority, ...options } = {}) {
  // On Windows, npm and npx are scripts for the shell.
  const shell = process.platform === 'win32' && program.startsWith('np');
  return new Promise((resolve, reject) => {
    const { pid } = spawn(program, args, { cwd: ROOT, stdio: 'inherit', shell, ...options })
      .on('error', reject)
      .on('exit', (code) =>
        code === 0 ? resolve() : reject(new Error(`Failed: ${[program, ...args].join(' ')}`)),
      );
    if (pid && priority) setPriority(pid, priority);
  });
}
