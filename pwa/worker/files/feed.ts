import { CHUNK_BYTES } from '../../../common/content/layout.ts';
import type { Span } from '../offline/spans.ts';

/** How far behind and ahead of what has arrived a reader may join. */
const KEPT_BYTES = 4 * CHUNK_BYTES;
const REACH_BYTES = 6 * CHUNK_BYTES;

export type ReadSpan = (span: Span, signal: AbortSignal) => AsyncIterable<Uint8Array>;

/** One forward read of a file, which several readers can follow. It goes only as far as one of them asks. */
export class Feed {
  private readonly stopping = new AbortController();
  private readonly pieces: AsyncIterator<Uint8Array>;
  private readonly kept: Uint8Array[] = [];
  private readonly window: Span;
  private advancing?: Promise<void>;

  constructor(
    read: ReadSpan,
    private readonly span: Span,
  ) {
    this.pieces = read(span, this.stopping.signal)[Symbol.asyncIterator]();
    this.window = { start: span.start, end: span.start };
  }

  reaches(position: number): boolean {
    const { start, end } = this.window;
    const reach = this.stopping.signal.aborted ? 0 : REACH_BYTES;
    return position >= start && position < Math.min(end + reach, this.span.end);
  }

  /** Some bytes from `position` on, or nothing if the feed does not reach it. */
  async pieceAt(position: number): Promise<Uint8Array | undefined> {
    while (this.reaches(position)) {
      let offset = position - this.window.start;
      for (const piece of this.kept) {
        if (offset < piece.length) return piece.subarray(offset);
        offset -= piece.length;
      }
      await (this.advancing ??= this.advance().finally(() => (this.advancing = undefined)));
    }
    return undefined;
  }

  stop(): void {
    this.stopping.abort();
    this.pieces.return?.().catch(() => undefined);
  }

  private async advance(): Promise<void> {
    try {
      const next = await this.pieces.next();
      if (next.done) throw new Error('A read ended before its last byte.');
      this.keep(next.value);
      // A read that runs to its end stores its copy at once, and keeps its connection.
      if (this.window.end === this.span.end) await this.pieces.next();
    } catch (error) {
      this.stop();
      throw error;
    }
  }

  private keep(piece: Uint8Array): void {
    const { kept, window } = this;
    kept.push(piece);
    window.end += piece.length;
    while (window.end - window.start - (kept[0]?.length ?? 0) >= KEPT_BYTES) {
      window.start += kept.shift()?.length ?? 0;
    }
  }
}
