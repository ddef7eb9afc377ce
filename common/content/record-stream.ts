import { errorOf } from '../connection/http-call.ts';
import type { RelayConnection } from '../connection/relay-connection.ts';
import type { ByteSource } from '../connection/transport.ts';
import type { Id } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';
import { CHUNKS_PATH, MAX_SPAN_CHUNKS } from './messages.ts';

/** Spans double from here, so that a reader who soon stops, as a video does when it seeks, costs little. */
const FIRST_SPAN_CHUNKS = 8;
/** The next span is asked for this early, so that the line never waits for a round trip. */
const MAX_LEAD_CHUNKS = 12;

interface Span {
  first: number;
  end: number;
  body: Promise<ByteSource>;
}

/** The records of chunks `next` up to `end`, fetched from the relay as a series of growing responses. */
export class RecordStream {
  private current: Span;
  private following?: Span;

  constructor(
    private readonly connection: RelayConnection,
    private readonly ticket: Id,
    private next: number,
    private readonly end: number,
    private readonly signal: AbortSignal,
  ) {
    this.current = this.request(next, FIRST_SPAN_CHUNKS);
  }

  /** Fills `record` with the next one. Calls must not overlap. */
  async read(record: Uint8Array): Promise<void> {
    if (this.next === this.current.end && this.following)
      [this.current, this.following] = [this.following, undefined];
    const { first, end } = this.current;
    const body = await this.current.body;
    if (end < this.end && end - this.next <= Math.min(MAX_LEAD_CHUNKS, (end - first) / 2)) {
      this.following ??= this.request(end, Math.min(2 * (end - first), MAX_SPAN_CHUNKS));
    }
    if ((await body.readInto(record)) < record.length) {
      throw new NanoError('corrupt', 'The relay keeps cutting this file short.');
    }
    // Reading past the end frees the connection for the next request.
    if (++this.next === end && (await body.readInto(new Uint8Array(1))) > 0) body.cancel();
  }

  private request(first: number, length: number): Span {
    const end = Math.min(first + length, this.end);
    const path = `${CHUNKS_PATH}/${this.ticket}/${first}/${end - first}`;
    const body = this.connection
      .request(path, { method: 'GET', signal: this.signal })
      .then(async (response) => {
        if (response.status === 200) return response.body;
        throw await errorOf(response, this.connection.transport.relayUrl);
      });
    body.catch(() => undefined); // It is awaited only if the reader gets that far.
    return { first, end, body };
  }
}
