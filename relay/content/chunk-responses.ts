import type { ServerResponse } from 'node:http';
import { LONG_RUN_CHUNKS, recordBytes, RUN_CHUNKS } from '../../common/content/layout.ts';
import { cancelled, NanoError } from '../../common/errors.ts';
import type { Peer } from '../peers/peer.ts';
import type { Arrival } from './arrival.ts';
import type { ChunkCache } from './chunk-cache.ts';
import { recordBuffers } from './record-buffers.ts';
import type { Supplies } from './supplies.ts';
import { chunkName, type Ticket } from './tickets.ts';

const MAX_RESPONSES = 1024;
const MAX_RESPONSES_PER_READER = 256;
/** Chunks fetched ahead of one reader, in short and in long runs. Many readers share `SHARED_WINDOW_CHUNKS` evenly. */
const WINDOW_CHUNKS = 6 * RUN_CHUNKS;
const LONG_WINDOW_CHUNKS = 3 * LONG_RUN_CHUNKS;
const SHARED_WINDOW_CHUNKS = 256;
/** A reader who asks for this many at once is past the start of a download, and is unlikely to stop. */
const LONG_SPAN_CHUNKS = 64;
/** A reader that takes no chunk for this long is dropped. It resumes when it wants more. */
const READER_IDLE_MS = 60_000;

/** A record, in a buffer that `release` gives back. */
interface Fetched {
  record: Uint8Array;
  isCached: boolean;
  release: () => void;
}

/** Streams chunks to readers. Each goes at its own pace, and holds a bounded number in memory. */
export class ChunkResponses {
  /** Bytes sent since the start, and how many of them the cache had. */
  readonly sent = { bytes: 0, fromCache: 0 };
  private readonly openByReader = new WeakMap<Peer, number>();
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
      await this.stream(ticket, first, first + count, response);
    } finally {
      this.count(client, -1);
      lifetime.signal.removeEventListener('abort', cut);
    }
  }

  private async stream(ticket: Ticket, first: number, end: number, response: ServerResponse): Promise<void> {
    const ahead: Promise<Fetched>[] = [];
    for (let index = first; index < end; index++) {
      const { window, longestRun } = this.pace(ticket, end - first);
      for (let next = index + ahead.length; next < end; next = index + ahead.length) {
        const run = Math.min(longestRun, end - next);
        if (ahead.length + run > window) break;
        ahead.push(...this.fetchRun(ticket, next, run));
      }
      const { record, isCached, release } = await (ahead.shift() as Promise<Fetched>);
      if (index === first) beginResponse(response, recordBytes(ticket.size, first, end - first));
      await write(response, record);
      release();
      this.sent.bytes += record.length;
      if (isCached) this.sent.fromCache += record.length;
    }
    response.end();
  }

  private pace(ticket: Ticket, spanChunks: number): { window: number; longestRun: number } {
    const share = Math.max(1, Math.floor(SHARED_WINDOW_CHUNKS / this.open));
    if (spanChunks >= LONG_SPAN_CHUNKS && share >= LONG_WINDOW_CHUNKS) {
      return { window: LONG_WINDOW_CHUNKS, longestRun: this.supplies.longestRun(ticket) };
    }
    return { window: Math.min(share, WINDOW_CHUNKS), longestRun: Math.min(share, RUN_CHUNKS) };
  }

  private fetchRun(ticket: Ticket, first: number, count: number): Promise<Fetched>[] {
    return this.supplies.expect(ticket, first, count).map((arrival, offset) => {
      const fetched = this.fetch(ticket, first + offset, arrival);
      fetched.catch(() => undefined); // Only the first failure is awaited.
      return fetched;
    });
  }

  private async fetch(ticket: Ticket, index: number, expected: Arrival | undefined): Promise<Fetched> {
    for (let arrival = expected; ; [arrival] = this.supplies.expect(ticket, index, 1)) {
      const fetched = await (arrival ? fromAgent(ticket, arrival) : this.fromCache(ticket, index));
      if (fetched) return fetched;
    }
  }

  private async fromCache(ticket: Ticket, index: number): Promise<Fetched | undefined> {
    const buffer = recordBuffers.take();
    const record = await this.cache.read(chunkName(ticket, index), recordBytes(ticket.size, index), buffer);
    return record && { record, isCached: true, release: () => recordBuffers.give(buffer) };
  }

  private count(reader: Peer, change: number): number {
    const open = (this.openByReader.get(reader) ?? 0) + change;
    this.openByReader.set(reader, open);
    this.open += change;
    return open;
  }
}

async function fromAgent(ticket: Ticket, arrival: Arrival): Promise<Fetched | undefined> {
  try {
    const record = await arrival.record.promise;
    return { record, isCached: false, release: () => arrival.release() };
  } catch (error) {
    // Another reader's ticket may have been revoked while this one still holds.
    if (arrival.ticket === ticket) throw error;
    return undefined;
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

/** Resolves once the system has taken the record, so that its buffer can be used again. */
function write(response: ServerResponse, record: Uint8Array): Promise<void> {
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
    response.once('close', hungUp).write(record, finish);
  });
}
