import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import type { Scratch } from './scratch.ts';

export const COMMAND = path.resolve(import.meta.dirname, '../../scripts/nano-share.js');

interface Options {
  env?: Record<string, string | undefined>;
  input?: string;
  cwd?: string;
  /** Another installation's command. */
  program?: string;
}

function launch(home: string, args: string[], { env, input, cwd, program }: Options) {
  const child = spawn(program ?? process.execPath, program ? args : [COMMAND, ...args], {
    cwd,
    // The machine's own certificates would be read at every start, which doubles a short command's time.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NANO_HOME: home, ...env },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  child.stdin.on('error', () => undefined).end(input);
  const ended = once(child, 'close').then(([code]) => ({ code: code as number | null, ...output }));
  return { child, output, ended };
}

/** Runs the built command to its end. */
export function run(home: string, args: string[], options: Options = {}) {
  return launch(home, args, options).ended;
}

/** Runs the built command with `--json`, and throws if it fails. */
export async function runJson(home: string, args: string[], options: Options = {}) {
  const { code, stdout, stderr } = await run(home, ['--json', ...args], options);
  if (code !== 0) throw new Error(`${args.join(' ')} failed: ${stderr}`);
  return JSON.parse(stdout);
}

/** Starts a command that keeps running, such as `up`. */
export function startCommand(scratch: Scratch, home: string, args: string[], options: Options = {}) {
  const { child, output, ended } = launch(home, args, options);
  const stop = (signal: NodeJS.Signals = 'SIGTERM') => {
    child.kill(signal);
    return ended;
  };
  const waitFor = (pattern: RegExp) =>
    new Promise<RegExpMatchArray>((resolve, reject) => {
      const check = () => {
        const match = (output.stdout + output.stderr).match(pattern);
        if (match) resolve(match);
      };
      for (const stream of [child.stdout, child.stderr]) stream.on('data', check);
      ended.then(({ stderr }) => reject(new Error(`${args.join(' ')} ended before ${pattern}: ${stderr}`)));
      check();
    });
  scratch.defer(stop);
  return { child, output, ended, stop, waitFor };
}
