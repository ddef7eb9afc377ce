import { type ChildProcess, fork, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { backoffDelay } from '../../common/async/retry.ts';
import { messageOf } from '../../common/errors.ts';
import { childScript } from './child-script.ts';

/** A child that lasted this long starts again at once. */
const HEALTHY_AFTER_MS = 10_000;
const STOP_GRACE_MS = 5000;
const MAX_LOGGED_LINE = 1000;

interface NodeLaunch {
  script: string;
  execArgv?: string[];
  /** What it prints goes to this process's standard error instead of the log. */
  sharesOutput?: boolean;
}

/**
 * `script` is the NAME of a `NAME.child.ts`, which gets a message channel (with structured cloning) and must
 * call `exitWithParent`. `command` is any other program, which must end when its standard input closes.
 */
export type Launch = (NodeLaunch | { command: string }) & {
  args?: string[];
  /** Added to this process's own. */
  env?: Record<string, string>;
  cwd?: string;
};

export interface ChildSpec {
  /** How the log calls it. */
  name: string;
  /** A function is asked again before each start. */
  launch: Launch | (() => Launch);
  /** A command's standard output is for the caller to read. Standard error goes to the debug log. */
  onStart?(child: ChildProcess): void;
  /** Not called for the end that `stop` brings. */
  onExit?(reason: string): void;
}

interface ChildLog {
  debug(about: object, line: string): void;
  warn(line: string): void;
}

/** One child process, started again whenever it ends. */
export class Supervised {
  /** Undefined between an end and the next start. */
  process?: ChildProcess;
  private ended: Promise<void> = Promise.resolve();
  private restart?: NodeJS.Timeout;
  private failures = 0;
  private stopped = false;

  constructor(
    private readonly spec: ChildSpec,
    private readonly log: ChildLog,
    private readonly onStopped: () => void = () => undefined,
  ) {
    this.start();
  }

  /** For a child that is stuck. Another takes its place without the delay that follows repeated crashes. */
  kill(): void {
    this.failures = 0;
    this.process?.kill('SIGKILL');
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.restart);
    const child = this.process;
    if (child?.connected) child.disconnect();
    child?.stdin?.end();
    const deadline = setTimeout(() => child?.kill('SIGKILL'), STOP_GRACE_MS);
    await this.ended;
    clearTimeout(deadline);
    this.onStopped();
  }

  private start(): void {
    const { name, launch, onStart } = this.spec;
    const started = Date.now();
    const child = (this.process = launchChild(typeof launch === 'function' ? launch() : launch));
    this.ended = endOf(child).then((reason) => this.exited(reason, Date.now() - started));
    child.stdin?.on('error', () => undefined); // The exit tells the same.
    if (child.stderr) {
      createInterface(child.stderr).on('line', (line) => {
        this.log.debug({ child: name }, line.slice(0, MAX_LOGGED_LINE));
      });
    }
    onStart?.(child);
  }

  private exited(reason: string, lifetime: number): void {
    this.process = undefined;
    if (this.stopped) return;
    if (lifetime >= HEALTHY_AFTER_MS) this.failures = 0;
    this.log.warn(`${this.spec.name} ended (${reason}), and is being started again.`);
    this.restart = setTimeout(() => this.start(), backoffDelay(this.failures++));
    this.spec.onExit?.(reason);
  }
}

function launchChild(launch: Launch): ChildProcess {
  const { args = [], cwd } = launch;
  const { NANO_PASSWORD, NANO_PASSCODE, ...inherited } = process.env;
  const options = { cwd, env: { ...inherited, ...launch.env }, windowsHide: true };
  if ('command' in launch) return spawn(launch.command, args, options);
  return fork(childScript(launch.script), args, {
    ...options,
    execArgv: launch.execArgv ?? [],
    serialization: 'advanced',
    stdio: ['ignore', launch.sharesOutput ? 2 : 'ignore', launch.sharesOutput ? 2 : 'pipe', 'ipc'],
  });
}

function endOf(child: ChildProcess): Promise<string> {
  return new Promise((resolve) => {
    child.once('exit', (code, signal) => resolve(signal ?? `exit code ${code}`));
    // Also fires for a message that could not be sent, which the exit follows.
    child.on('error', (error) => child.pid === undefined && resolve(messageOf(error)));
  });
}
