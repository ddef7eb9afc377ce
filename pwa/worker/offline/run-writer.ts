import type { CacheSpace } from './cache-space.ts';
import type { FileVersion } from './offline-database.ts';

/** 16 chunks to a Blob: each Blob costs a file and a transaction, whatever its size. */
const RUN_BYTES = 4 * 2 ** 20;
const MOST_RUNS_WAITING = 8;

/** Collects consecutive pieces of a file into runs, and stores those one after another. */
export class RunWriter {
  private pieces: Uint8Array<ArrayBuffer>[] = [];
  private collected = 0;
  private waiting = 0;
  private writes = Promise.resolve();
  private failure?: { error: unknown };

  constructor(
    private readonly space: CacheSpace,
    private readonly file: FileVersion,
    private start: number,
  ) {}

  /** Whether the disk has fallen behind, or has refused a run. */
  get congested(): boolean {
    return this.waiting >= MOST_RUNS_WAITING || this.failure !== undefined;
  }

  add(piece: Uint8Array): void {
    this.pieces.push(piece as Uint8Array<ArrayBuffer>);
    this.collected += piece.length;
    if (this.collected >= RUN_BYTES) this.flush();
  }

  /** Resolves when everything added so far is stored. */
  async finish(): Promise<void> {
    if (this.collected > 0 || this.file.size === 0) this.flush();
    await this.writes;
    if (this.failure) throw this.failure.error;
  }

  private flush(): void {
    const [start, run] = [this.start, new Blob(this.pieces)];
    this.start += run.size;
    this.pieces = [];
    this.collected = 0;
    this.waiting++;
    this.writes = this.writes
      .then(() => (this.failure ? undefined : this.space.store(this.file, start, run)))
      .catch((error: unknown) => void (this.failure = { error }))
      .finally(() => this.waiting--);
  }
}

/** Passes pieces on and keeps a copy. The reader never waits for the copy, nor hears of its failure. */
export async function* writeBehind(
  pieces: AsyncIterable<Uint8Array>,
  writer: RunWriter,
): AsyncIterable<Uint8Array> {
  let copying = true;
  try {
    for await (const piece of pieces) {
      copying &&= !writer.congested;
      if (copying) writer.add(piece);
      yield piece;
    }
  } finally {
    writer.finish().catch(() => undefined);
  }
}
