import { unlessAborted } from '../../../common/channel/signals.ts';
import type { Span } from '../offline/spans.ts';
import { Feed, type ReadSpan } from './feed.ts';

/** How long a read outlives its last reader. Briefly, since it competes for the line. */
const LINGER_MS = 300;

/**
 * Serves the ranges of one version of a file. In a seek, Chromium's player drops its request and asks again a little
 * further on, often several times. Those requests share one read, so they cost no round trip and no byte twice.
 */
export class SharedReads {
  /** How many readers follow each feed, or have only just left it. */
  private readonly followers = new Map<Feed, number>();

  async *read(source: ReadSpan, { start, end }: Span, signal: AbortSignal): AsyncIterable<Uint8Array> {
    for (let position = start; position < end;) {
      const feed = this.join(source, { start: position, end });
      try {
        while (position < end) {
          const piece = await unlessAborted(feed.pieceAt(position), signal);
          if (!piece) break;
          yield piece.subarray(0, end - position);
          position += piece.length;
        }
      } finally {
        setTimeout(() => this.leave(feed), LINGER_MS);
      }
    }
  }

  private join(source: ReadSpan, span: Span): Feed {
    const feed =
      [...this.followers.keys()].find((feed) => feed.reaches(span.start)) ?? new Feed(source, span);
    this.followers.set(feed, (this.followers.get(feed) ?? 0) + 1);
    return feed;
  }

  private leave(feed: Feed): void {
    const others = (this.followers.get(feed) ?? 1) - 1;
    if (others > 0) return void this.followers.set(feed, others);
    this.followers.delete(feed);
    feed.stop();
  }
}
