import type { ClientChannel } from '../channel/client-channel.ts';
import type { PeerClient } from '../client/peer-client.ts';
import type { Id } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';
import { CHUNK_BYTES, chunkCount } from './layout.ts';
import { type Derivation, type Head, readHead, TICKET_LIFETIME_MS } from './messages.ts';
import { readChunks } from './read-chunks.ts';
import { type ResumeOptions, Resumption } from './resume.ts';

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
        const { head, channel } = await this.renewed(options.signal);
        if (head.content instanceof Uint8Array) return yield head.content.slice(position, stop);
        const source = {
          connection: this.client.connection,
          ticket: head.content.ticket,
          keys: { ...head.content, size: this.size },
          agentSigningKey: channel.target.bundle.signingKey,
          signals: [options.signal, channel.closed],
        };
        for await (const chunk of readChunks(source, Math.floor(position / CHUNK_BYTES), chunkCount(stop))) {
          const piece = chunk.subarray(position % CHUNK_BYTES).subarray(0, stop - position);
          position += piece.length;
          resumption.progressed();
          yield piece;
        }
      } catch (error) {
        if (!options.signal?.aborted) this.lease.expires = 0;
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
