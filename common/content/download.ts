import { BufferPool } from '../bulk/buffer-pool.ts';
import type { ClientChannel } from '../channel/client-channel.ts';
import { whileAll } from '../channel/signals.ts';
import type { PeerClient } from '../client/peer-client.ts';
import type { Id } from '../encoding/schemas.ts';
import { cancelled, hasCode, NanoError } from '../errors.ts';
import { chunkOpener } from './chunk-cipher.ts';
import { CHUNK_BYTES, chunkCount, RECORD_OVERHEAD, recordBytes } from './layout.ts';
import { type Derivation, type Head, type Parts, readHead, TICKET_LIFETIME_MS } from './messages.ts';
import { RecordStream } from './record-stream.ts';
import { type ResumeOptions, Resumption } from './resume.ts';

/** Chunks between the socket and the reader: one arrives while others are checked. */
const PIPELINE_DEPTH = 3;
/** A response that brings no whole chunk for this long is given up, and asked for again. */
const STALL_MS = 120_000;

const records = new BufferPool(() => new Uint8Array(CHUNK_BYTES + RECORD_OVERHEAD), 4 * PIPELINE_DEPTH);

export interface ReadOptions extends ResumeOptions {
  start?: number;
  /** Exclusive. */
  end?: number;
}

export interface Subject {
  room: Id;
  path: string;
  derived?: Derivation;
}

interface Lease {
  head: Head;
  channel: ClientChannel;
  expires: number;
}

/** One version of a file. It can be read any number of times, in any ranges, and never mixes in another. */
export class Download {
  readonly size: number;
  readonly version: string;
  readonly modified: number;
  /** Equal for two downloads only if their bytes are. A rewrite that keeps size and time keeps `version`, but not this. */
  readonly stamp: Id;

  private constructor(
    private readonly client: PeerClient,
    private readonly subject: Subject,
    private lease: Lease,
  ) {
    ({ size: this.size, version: this.version, modified: this.modified, stamp: this.stamp } = lease.head);
  }

  static async open(client: PeerClient, subject: Subject, signal?: AbortSignal): Promise<Download> {
    return new Download(client, subject, await fetchHead(client, subject, signal));
  }

  /** Yields verified plaintext, which the caller may keep. Throws `stale` if the file changes meanwhile. */
  async *read({ start = 0, end = this.size, ...options }: ReadOptions = {}): AsyncGenerator<
    Uint8Array<ArrayBuffer>
  > {
    if (!Number.isSafeInteger(start) || start < 0 || !(end >= start)) {
      throw new NanoError('invalid-input', `Bytes ${start} to ${end} are no range.`);
    }
    const stop = Math.min(end, this.size);
    const resumption = new Resumption(options);
    for (let position = start; position < stop;) {
      try {
        const lease = await this.renewed(options.signal);
        const { content } = lease.head;
        if (content instanceof Uint8Array) return yield content.slice(position, stop);
        for await (const piece of this.stream(lease, content, position, stop, options.signal)) {
          position += piece.length;
          resumption.progressed();
          yield piece;
        }
      } catch (error) {
        this.lease.expires = 0;
        await resumption.after(error);
      }
    }
  }

  /** The whole content, for what is known to be small. */
  async bytes(options?: ResumeOptions): Promise<Uint8Array<ArrayBuffer>> {
    const whole = new Uint8Array(this.size);
    let filled = 0;
    for await (const piece of this.read(options)) {
      whole.set(piece, filled);
      filled += piece.length;
    }
    return whole;
  }

  private async renewed(signal?: AbortSignal): Promise<Lease> {
    const { head, channel, expires } = this.lease;
    if (head.content instanceof Uint8Array || (!channel.closed.aborted && Date.now() < expires))
      return this.lease;
    const lease = await fetchHead(this.client, this.subject, signal);
    if (lease.head.stamp === head.stamp) return (this.lease = lease);
    throw new NanoError('stale', 'The file changed while it was being read. Open it again.');
  }

  private async *stream(
    { channel }: Lease,
    parts: Parts,
    start: number,
    end: number,
    cancel?: AbortSignal,
  ): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    const first = Math.floor(start / CHUNK_BYTES);
    const last = chunkCount(end);
    const attempt = whileAll(cancel, channel.closed);
    const source = new RecordStream(this.client.connection, parts.ticket, first, last, attempt.signal);
    const opening = chunkOpener({ ...parts, size: this.size }, channel.target.bundle.signingKey);
    let reading: Promise<unknown> = opening;
    const fetchChunk = (index: number): Promise<Uint8Array<ArrayBuffer>> => {
      const chunk = records.use(async (buffer) => {
        const record = buffer.subarray(0, recordBytes(this.size, index));
        await (reading = reading.then(() => source.read(record)));
        return (await opening)(index, record);
      });
      chunk.catch(() => undefined); // Only the first failure is awaited.
      return chunk;
    };
    const pipeline: Promise<Uint8Array<ArrayBuffer>>[] = [];
    let done = false;
    try {
      for (let index = first; index < last; index++) {
        while (pipeline.length < Math.min(PIPELINE_DEPTH, last - index))
          pipeline.push(fetchChunk(index + pipeline.length));
        const stall = setTimeout(attempt.abort, STALL_MS);
        const [next] = pipeline.splice(0, 1);
        const chunk = await next?.finally(() => clearTimeout(stall));
        if (!chunk || attempt.signal.aborted) throw cancelled();
        const offset = index * CHUNK_BYTES;
        done = index === last - 1;
        yield chunk.subarray(Math.max(0, start - offset), end - offset);
      }
    } catch (error) {
      if (!hasCode(error, 'cancelled') || cancel?.aborted || channel.closed.aborted) throw error;
      throw new NanoError('timeout', 'The file stopped arriving.');
    } finally {
      if (done) attempt.release();
      else attempt.abort();
    }
  }
}

async function fetchHead(
  client: PeerClient,
  { room, ...params }: Subject,
  signal?: AbortSignal,
): Promise<Lease> {
  const expires = Date.now() + TICKET_LIFETIME_MS;
  const { result: head, channel } = await client.channels.requestVia(room, readHead, params, { signal });
  const { content, size } = head;
  if (content instanceof Uint8Array ? content.length !== size : content.chunks !== chunkCount(size)) {
    throw new NanoError('malformed', 'The description of this file contradicts itself.');
  }
  return { head, channel, expires };
}
