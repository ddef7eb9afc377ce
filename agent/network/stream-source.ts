import type { Readable } from 'node:stream';
import type { ByteSource } from '../../common/connection/transport.ts';

const NOTHING = new Uint8Array();

/** Reads a Node stream into the caller's buffers. What is not asked for stays in the socket. */
export class StreamSource implements ByteSource {
  private readonly pieces: AsyncIterator<Uint8Array>;
  private rest: Uint8Array = NOTHING;

  constructor(
    private readonly stream: Readable,
    private readonly explain: (error: unknown) => Error,
  ) {
    stream.on('error', () => undefined); // The next read reports it.
    this.pieces = stream[Symbol.asyncIterator]();
  }

  async readInto(target: Uint8Array): Promise<number> {
    let filled = 0;
    while (filled < target.length) {
      if (this.rest.length === 0) {
        const piece = await this.pieces.next().catch((error: unknown) => Promise.reject(this.explain(error)));
        if (piece.done) break;
        this.rest = piece.value;
      }
      const taken = this.rest.subarray(0, target.length - filled);
      target.set(taken, filled);
      filled += taken.length;
      this.rest = this.rest.subarray(taken.length);
    }
    return filled;
  }

  cancel(): void {
    this.stream.destroy();
  }
}
