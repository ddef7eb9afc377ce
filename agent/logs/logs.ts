import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { finished } from 'node:stream/promises';
import { type Logger, pino } from 'pino';
import { createStream, type RotatingFileStream } from 'rotating-file-stream';
import type { LogName } from '../../common/agents/admin-operations.ts';
import type { Principal } from '../../common/crypto/identity.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { messageOf } from '../../common/errors.ts';
import type { LocalSettings } from '../config/local-settings.ts';

const MAX_FIELD_LENGTH = 4096;
const REOPEN_DELAY_MS = 10_000;

/** One remote request. */
export interface AccessEntry {
  /** Missing when the relay did not say who asked. */
  principal?: Principal;
  room?: Id;
  operation: string;
  path?: string;
  /** `ok`, or the error's code. */
  outcome: string;
}

export interface AccessLog {
  write(entry: AccessEntry): void;
}

export function logFile(local: LocalSettings, name: LogName): string {
  return path.join(local.data_dir, 'logs', `${name}.log`);
}

/** `process.log` and `access.log`: one JSON object to a line. */
export class Logs {
  readonly process: Logger;
  readonly access: AccessLog = { write: (entry) => this.files.access.write(accessLine(entry)) };
  private readonly files: Record<LogName, LogFile>;

  constructor(local: LocalSettings) {
    const open = (name: LogName): LogFile => new LogFile(logFile(local, name), local.log_config);
    this.files = { process: open('process'), access: open('access') };
    const options = {
      level: local.log_config.level,
      base: null,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level: string) => ({ level }) },
    };
    this.process = pino(options, this.files.process);
  }

  /** Resolves when all that was logged so far is in the file. */
  flush(name: LogName): Promise<void> {
    return this.files[name].flush();
  }

  async close(): Promise<void> {
    await Promise.all(Object.values(this.files).map((file) => file.close()));
  }
}

/** A log that cannot be written, as on a full disk, must not stop the serving. */
class LogFile {
  private stream?: RotatingFileStream;
  private reopenAt = 0;
  private written: Promise<void> = Promise.resolve();

  constructor(
    private readonly file: string,
    private readonly settings: LocalSettings['log_config'],
  ) {
    mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
    this.open();
  }

  write(line: string): void {
    if (!this.stream && Date.now() >= this.reopenAt) this.open();
    const { stream } = this;
    // JSON leaves these as they are, and some readers take them for line ends or terminal commands.
    const safe = line.replace(/[\u007f-\u009f\u2028\u2029]/g, escapeCharacter);
    if (stream) this.written = new Promise((resolve) => stream.write(safe, () => resolve()));
  }

  flush(): Promise<void> {
    return this.written;
  }

  async close(): Promise<void> {
    const { stream } = this;
    this.stream = undefined;
    this.reopenAt = Infinity;
    if (stream) await finished(stream.end()).catch(() => undefined);
  }

  private open(): void {
    this.stream = createStream(path.basename(this.file), {
      path: path.dirname(this.file),
      size: `${Math.round(this.settings.rotation_size_mb * 2 ** 20)}B`,
      rotate: this.settings.retention_files,
      mode: 0o600,
    });
    this.stream.on('error', (error) => {
      process.stderr.write(`Cannot write ${this.file}: ${messageOf(error)}\n`);
      this.stream = undefined;
      this.reopenAt = Math.max(this.reopenAt, Date.now() + REOPEN_DELAY_MS);
    });
  }
}

function accessLine({ principal, room, operation, path, outcome }: AccessEntry): string {
  const entry = {
    time: new Date().toISOString(),
    who: principal && `${principal.kind}:${principal.id}`,
    room,
    operation: operation.slice(0, MAX_FIELD_LENGTH),
    path: path?.slice(0, MAX_FIELD_LENGTH),
    outcome,
  };
  return `${JSON.stringify(entry)}\n`;
}

function escapeCharacter(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
