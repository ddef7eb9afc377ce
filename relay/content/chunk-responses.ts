import type { ServerResponse } from 'node:http';
import { BufferPool } from '../../common/bulk/buffer-pool.ts';
import { CHUNK_BYTES, RECORD_OVERHEAD, recordBytes, RUN_CHUNKS } from '../../common/content/layout.ts';
import { cancelled, NanoError } from '../../common/errors.ts';
import type { Peer } from '../peers/peer.ts';
import type { Arrival } from './arrival.ts';
import { CHECKSUM_BYTES, type ChunkCache } from './chunk-cache.ts';
import type { Supplies } from './supplies.ts';
import { chunkName, type Ticket } from './tickets.ts';

const MAX_RESPONSES = 1024;
const MAX_RESPONSES_PER_READER = 256;
/** Chunks asked of the agent ahead of one reader. Many readers share `SHARED_WINDOW_CHUNKS` evenly. */
const MAX_WINDOW_CHUNKS = 6 * RUN_CHUNKS;
const SHARED_WINDOW_CHUNKS = 256;
/** A reader that takes no chunk for this long is dropped. It resumes when it wants more. */
const READER_IDLE_MS = 60_000;

/** Streams chunks to readers. Each goes at its own pace, and holds a bounded number in memory. */
export class ChunkResponses {
  /** Bytes sent since the start, and how many of them the cache had. */
  readonly sent = { bytes: 0, fromCache: 0 };
  private readonly openByReader = new WeakMap<Peer, number>();
  private readonly buffers = new BufferPool(
    () => new Uint8Array(CHUNK_BYTES + RECORD_OVERHEAD + CHECKSUM_BYTES),
    16,
  );
  private open = 0;

  constructor(
    private readonly cache: ChunkCache,
    private readonly supplies: Supplies,
  ) {}

  /** A failure before the first chunk can still be told to the reader. A later one cuts the response. */
  async send(ticket: Ticket, first: number, count: number, response: ServerResponse): Promise<void> {
    const { client, lifetime } = ticket.channel;
    const cut = (): void => void response.destroy();
    lifetime.signal.addEventListener('abort', cut);
    try {
      if (this.count(client, 1) > MAX_RESPONSES_PER_READER || this.open > MAX_RESPONSES) {
        const limits = `${MAX_RESPONSES_PER_READER} downloads at once to a device, and ${MAX_RESPONSES} in all`;
        throw new NanoError('limit-exceeded', `The relay sends at most ${limits}.`);
      }
      await this.buffers.use((buffer) => this.stream(ticket, first, first + count, response, buffer));
    } finally {
      this.count(client, -1);
      lifetime.signal.removeEventListener('abort', cut);
    }
  }

  private async stream(
    ticket: Ticket,
    first: number,
    end: number,
    response: ServerResponse,
    buffer: Uint8Array,
  ): Promise<void> {
    const ahead: (Arrival | undefined)[] = [];
    for (let index = first; index < end; index++) {
      const window = Math.max(1, Math.min(MAX_WINDOW_CHUNKS, Math.floor(SHARED_WINDOW_CHUNKS / this.open)));
      for (let next = index + ahead.length; next < end; next = index + ahead.length) {
        const run = Math.min(RUN_CHUNKS, window, end - next);
        if (ahead.length + run > window) break;
        ahead.push(...this.supplies.expect(ticket, next, run));
      }
      const { pieces, arrival } = await this.fetch(ticket, index, ahead.shift(), buffer);
      if (index === first) beginResponse(response, recordBytes(ticket.size, first, end - first));
      await write(response, pieces);
      arrival?.release(pieces);
      this.sent.bytes += recordBytes(ticket.size, index);
    }
    response.end();
  }

  private async fetch(
    ticket: Ticket,
    index: number,
    expected: Arrival | undefined,
    buffer: Uint8Array,
  ): Promise<{ pieces: Uint8Array[]; arrival?: Arrival }> {
    for (let arrival = expected; ; [arrival] = this.supplies.expect(ticket, index, 1)) {
      if (arrival) {
        try {
          return { pieces: await arrival.record.promise, arrival };
        } catch (error) {
          // Another reader's ticket may have been revoked while this one still holds.
          if (arrival.ticket === ticket) throw error;
        }
      } else {
        const record = await this.cache.read(
          chunkName(ticket, index),
          recordBytes(ticket.size, index),
          buffer,
        );
        this.sent.fromCache += record?.length ?? 0;
        if (record) return { pieces: [record] };
      }
    }
  }

  private count(reader: Peer, change: number): number {
    const open = (this.openByReader.get(reader) ?? 0) + change;
    this.openByReader.set(reader, open);
    this.open += change;
    return open;
  }
}

function beginResponse(response: ServerResponse, length: number): void {
  response.writeHead(200, {
    'content-type': 'application/octet-stream',
    'content-length': length,
    'cache-control': 'no-store, no-transform',
    // Otherwise nginx would spool the response to disk, and undo the back pressure.
    'x-accel-buffering': 'no',
  });
}

/** Resolves once the system has taken the pieces, so that their buffer can be used again. */
function write(response: ServerResponse, pieces: Uint8Array[]): Promise<void> {
  return new Promise((resolve, reject) => {
    if (response.destroyed) return reject(cancelled());
    const idle = setTimeout(() => response.destroy(), READER_IDLE_MS);
    const finish = (failed?: unknown): void => {
      clearTimeout(idle);
      response.off('close', hungUp);
      if (failed) reject(cancelled());
      else resolve();
    };
    const hungUp = (): void => finish(true);
    response.once('close', hungUp).cork();
    pieces.forEach((piece, index) => response.write(piece, index === pieces.length - 1 ? finish : undefined));
    response.uncork();
  });
}
