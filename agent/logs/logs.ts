import { type Logger, pino } from 'pino';
import type { LogName } from '../../common/agents/admin-operations.ts';
import type { Principal } from '../../common/crypto/identity.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import type { LocalSettings } from '../config/local-settings.ts';
import { LogFile } from './log-file.ts';
import { logFile } from './read-log.ts';

const MAX_FIELD_LENGTH = 4096;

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
