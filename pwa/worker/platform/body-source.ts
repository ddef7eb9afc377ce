import type { ByteSource } from '../../../common/connection/transport.ts';

const FIRST_BUFFER_BYTES = 16 * 1024;
const LARGEST_BUFFER_BYTES = 1024 * 1024;
const NOTHING = new Uint8Array();

interface PieceReader {
  /** The piece is valid until the next call. */
  next(): Promise<Uint8Array | undefined>;
  cancel(): Promise<void>;
}

/** Reads a `fetch` body into the caller's buffers. */
export class BodySource implements ByteSource {
  private readonly reader: PieceReader;
  private rest: Uint8Array = NOTHING;

  constructor(
    body: ReadableStream<Uint8Array> | null,
    private readonly explain: (error: unknown) => Error,
  ) {
    const stream = body ?? new Blob().stream();
    try {
      this.reader = reusingReader(stream.getReader({ mode: 'byob' }));
    } catch {
      this.reader = allocatingReader(stream.getReader()); // Not every browser's bodies are byte streams.
    }
  }

  async readInto(target: Uint8Array): Promise<number> {
    let filled = 0;
    while (filled < target.length) {
      if (this.rest.length === 0) {
        const piece = await this.reader.next().catch((error: unknown) => Promise.reject(this.explain(error)));
        if (!piece) break;
        this.rest = piece;
      }
      const taken = this.rest.subarray(0, target.length - filled);
      target.set(taken, filled);
      filled += taken.length;
      this.rest = this.rest.subarray(taken.length);
    }
    return filled;
  }

  cancel(): void {
    this.reader.cancel().catch(() => undefined);
  }
}

/** A BYOB read detaches the buffer that it is given, so it gets one of its own and never the caller's. */
function reusingReader(reader: ReadableStreamBYOBReader): PieceReader {
  let buffer = new ArrayBuffer(FIRST_BUFFER_BYTES);
  return {
    async next() {
      const { done, value } = await reader.read(new Uint8Array(buffer));
      if (done) return undefined;
      const outgrown = value.length === value.buffer.byteLength && value.length < LARGEST_BUFFER_BYTES;
      buffer = outgrown ? new ArrayBuffer(value.length * 4) : value.buffer;
      return value;
    },
    cancel: () => reader.cancel(),
  };
}

function allocatingReader(reader: ReadableStreamDefaultReader<Uint8Array>): PieceReader {
  return { next: async () => (await reader.read()).value, cancel: () => reader.cancel() };
}
