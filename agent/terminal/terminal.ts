import type { Command } from 'commander';
import envPaths from 'env-paths';
import { resolveUserPath } from '../config/paths.ts';

interface GlobalOptions {
  home?: string;
  json?: boolean;
}

/** Fields that hold milliseconds since 1970 on the wire, in records that commands print as they get them. */
const TIME_FIELDS = new Set(['created', 'started', 'lastSeen', 'expires', 'revoked', 'codeWaivedUntil']);

/** What every command gets: where its state lives, and how to speak to its user. */
export class Terminal {
  /** Holds all state: `relay/`, `agent/` and `client/`. */
  readonly home: string;
  /** False when `home` is the platform's standard folder. */
  readonly hasOwnHome: boolean;
  readonly json: boolean;
  readonly interactive: boolean = Boolean(process.stdin.isTTY && process.stderr.isTTY);

  constructor(command: Command) {
    const { home = process.env.NANO_HOME, json = false } = command.optsWithGlobals<GlobalOptions>();
    this.home = resolveUserPath(home || envPaths('nano-share', { suffix: '' }).data);
    this.hasOwnHome = Boolean(home);
    this.json = json;
  }

  /** The command's one result: `value` under `--json`, and otherwise `lines`. */
  print(value: unknown, lines: string | string[] = []): void {
    const output = this.json ? [JSON.stringify(value, withIsoTimes)] : [lines].flat().map(printable);
    for (const line of output) process.stdout.write(`${line}\n`);
  }

  /** A remark or warning, on standard error. */
  note(line: string): void {
    this.progress('');
    process.stderr.write(`${printable(line)}\n`);
  }

  /** One line that replaces the last, on a terminal only. An empty one clears it. */
  progress(line: string): void {
    if (!process.stderr.isTTY) return;
    process.stderr.write(`\r\x1b[K${printable(line).slice(0, process.stderr.columns - 1)}`);
  }
}

function withIsoTimes(field: string, value: unknown): unknown {
  return typeof value === 'number' && TIME_FIELDS.has(field) ? new Date(value).toJSON() : value;
}

/** Other people's text must not move the cursor, start a line or turn the line around. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

/** Rows as lines with aligned columns. */
export function columns(rows: string[][]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) row.forEach((cell, at) => (widths[at] = Math.max(widths[at] ?? 0, cell.length)));
  return cells.map((row) =>
    row
      .map((cell, at) => cell.padEnd(widths[at] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

/** Resolves when the user or the system asks a long-running command to stop. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => resolve());
  });
}
