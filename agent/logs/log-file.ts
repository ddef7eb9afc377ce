import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { finished } from 'node:stream/promises';
import { createStream, type RotatingFileStream } from 'rotating-file-stream';
import { messageOf } from '../../common/errors.ts';

const REOPEN_DELAY_MS = 10_000;

interface Rotation {
  rotation_size_mb: number;
  retention_files: number;
}

/** A log that cannot be written, as on a full disk, must not stop the serving. */
export class LogFile {
  private stream?: RotatingFileStream;
  private reopenAt = 0;
  private written: Promise<void> = Promise.resolve();

  constructor(
    private readonly file: string,
    private readonly settings: Rotation,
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

function escapeCharacter(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
