import type { Readable } from 'node:stream';
import { free } from '../../common/bulk/free.ts';
import type { ByteSource } from '../../common/connection/transport.ts';

/** What may arrive before it is asked for. Pausing a socket for every piece would cost more. */
const READ_AHEAD_BYTES = 2 * 1024 * 1024;

/** Reads a Node stream into the caller's buffers, and frees its pieces. The rest stays in the socket. */
export class StreamSource implements ByteSource {
  private readonly pieces: Uint8Array[] = [];
  /** How much of the first piece has been read, and how much of all has not. */
  private offset = 0;
  private unread = 0;
  private outcome?: { error?: unknown };
  private wake?: () => void;

  constructor(
    private readonly stream: Readable,
    private readonly explain: (error: unknown) => Error,
  ) {
    stream.on('data', (piece: Uint8Array) => {
      this.pieces.push(piece);
      if ((this.unread += piece.length) >= READ_AHEAD_BYTES) stream.pause();
      this.wake?.();
    });
    stream.on('end', () => this.finish({}));
    stream.on('error', (error) => this.finish({ error }));
    stream.on('close', () => this.finish({ error: new Error('closed early') }));
  }

  async readInto(target: Uint8Array): Promise<number> {
    let filled = this.take(target);
    while (filled < target.length && !this.outcome) {
      this.stream.resume();
      await new Promise<void>((resolve) => (this.wake = resolve));
      filled += this.take(target.subarray(filled));
    }
    if (filled < target.length && this.outcome?.error) throw this.explain(this.outcome.error);
    return filled;
  }

  cancel(): void {
    this.stream.destroy();
  }

  private take(target: Uint8Array): number {
    let filled = 0;
    for (let [piece] = this.pieces; piece && filled < target.length; [piece] = this.pieces) {
      const part = piece.subarray(this.offset, this.offset + target.length - filled);
      target.set(part, filled);
      filled += part.length;
      if ((this.offset += part.length) < piece.length) break;
      this.pieces.shift();
      this.offset = 0;
      free(piece);
    }
    this.unread -= filled;
    return filled;
  }

  private finish(outcome: { error?: unknown }): void {
    this.outcome ??= outcome;
    this.wake?.();
  }
}
