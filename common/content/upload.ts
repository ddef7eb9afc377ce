import { BufferPool } from '../bulk/buffer-pool.ts';
import { Budget } from '../channel/budget.ts';
import type { ClientChannel } from '../channel/client-channel.ts';
import { whileAll } from '../channel/signals.ts';
import type { PeerClient } from '../client/peer-client.ts';
import { randomId } from '../crypto/suite.ts';
import type { OnClash, Placed } from '../drive/entry.ts';
import type { Id } from '../encoding/schemas.ts';
import { cancelled, hasCode } from '../errors.ts';
import { CHUNK_BYTES, chunkCount, MAX_RUN_BYTES, plainBytes, RUN_CHUNKS, split } from './layout.ts';
import {
  beginUpload,
  commitUpload,
  type Destination,
  putFile,
  UPLOADS_PATH,
  type UploadTerms,
} from './messages.ts';
import { postRun } from './post.ts';
import { type ResumeOptions, Resumption } from './resume.ts';
import { UploadCipher, UploadDigest } from './upload-cipher.ts';
import { readSource, sizeOf, type UploadSource } from './upload-source.ts';

/** POSTs under way, over all uploads. Browsers open six connections to a host, and downloads need some. */
const RUNS_IN_FLIGHT = 4;
/** Uploads in chunks that run at once. The others wait their turn. */
const CHUNKED_UPLOADS = 8;

// Two pools, so that plaintext never lies in a buffer that a socket might still be sending.
const plaintexts = new BufferPool(() => new Uint8Array(RUN_CHUNKS * CHUNK_BYTES), RUNS_IN_FLIGHT);
const bodies = new BufferPool(() => new Uint8Array(MAX_RUN_BYTES), RUNS_IN_FLIGHT);

export interface UploadOptions extends ResumeOptions {
  /** The same id resumes an unfinished upload, and makes no second copy of a finished one. */
  uploadId?: Id;
  /** The modification time to keep. */
  modified?: number;
  /** The version that this replaces. If the file has changed since, both are kept. */
  expected?: string;
  /** `replace` by default. */
  onClash?: OnClash;
  /** Gets the bytes that have arrived so far, in all. */
  onProgress?: (bytes: number) => void;
}

/** What all uploads of one client share. */
export class UploadLanes {
  readonly runs = new Budget(RUNS_IN_FLIGHT);
  readonly uploads = new Budget(CHUNKED_UPLOADS);
}

/** One file on its way to a drive, over as many connections as it takes. */
export class Upload {
  private readonly size: number;
  private readonly destination: Destination;
  private readonly resumption: Resumption;
  private readonly commitId = randomId();
  private digest = new UploadDigest();
  private mostReceived = 0;
  private committing = false;

  constructor(
    private readonly client: PeerClient,
    private readonly lanes: UploadLanes,
    private readonly room: Id,
    path: string,
    private readonly source: UploadSource,
    private readonly options: UploadOptions,
  ) {
    const { uploadId = randomId(), modified, expected, onClash } = options;
    this.size = sizeOf(source);
    this.destination = { uploadId, path, modified: modified && Math.round(modified), expected, onClash };
    this.resumption = new Resumption(options);
  }

  async run(): Promise<Placed> {
    const { signal, onProgress } = this.options;
    const placed = await (this.size <= CHUNK_BYTES
      ? this.put()
      : this.lanes.uploads.run(1, () => this.inChunks(), signal));
    onProgress?.(this.size);
    return placed;
  }

  private async put(): Promise<Placed> {
    const bytes = await readSource(this.source, 0, new Uint8Array(this.size));
    return this.client.channels.request(this.room, putFile, { ...this.destination, bytes }, this.mutation());
  }

  private async inChunks(): Promise<Placed> {
    const { channels } = this.client;
    const params = { ...this.destination, size: this.size };
    for (let began = false; ;) {
      try {
        if (!this.committing) {
          const { result, channel } = await channels.requestVia(
            this.room,
            beginUpload,
            params,
            this.mutation(),
          );
          if ('skipped' in result) return result.skipped;
          began = true;
          await this.sendRest(result, channel);
        }
        this.committing = true;
        return await channels.request(
          this.room,
          commitUpload,
          { ...params, digest: this.digest.value },
          this.mutation(),
        );
      } catch (error) {
        // An agent that was offline from the start is reported at once.
        if (!began) throw error;
        // A commit whose answer was lost is repeated as it was. One that was refused needs the chunks again.
        if (hasCode(error, 'expired', 'corrupt')) this.committing = false;
        if (hasCode(error, 'corrupt')) this.digest = new UploadDigest();
        await this.resumption.after(error);
      }
    }
  }

  /** Syncing a large file can take minutes, and a lost connection ends the wait anyway. */
  private mutation(): { signal?: AbortSignal; operationId: Id; timeoutMs: number } {
    return { signal: this.options.signal, operationId: this.commitId, timeoutMs: Infinity };
  }

  private async sendRest({ ticket, key, received }: UploadTerms, channel: ClientChannel): Promise<void> {
    this.noteReceived(received);
    await this.digestUpTo(received);
    const cipher = await UploadCipher.create(key, this.size);
    const attempt = whileAll(this.options.signal, channel.closed);
    const send = (first: number): Promise<void> =>
      bodies.use(async (buffer) => {
        const body = await this.withRun(first, (plaintext) => cipher.seal(first, plaintext, buffer));
        await postRun(
          this.client.connection,
          `${UPLOADS_PATH}/${channel.id}/${ticket}/${first}`,
          body,
          attempt.signal,
        );
      });
    const total = chunkCount(this.size);
    const window: Promise<void>[] = [];
    try {
      for (let next = received, arrived = received; arrived < total;) {
        for (; next < total && window.length < 2 * RUNS_IN_FLIGHT; next += RUN_CHUNKS) {
          const first = next;
          const sending = this.lanes.runs.run(1, () => send(first), attempt.signal);
          sending.catch(() => undefined); // Only the first failure is awaited.
          window.push(sending);
        }
        await window.shift();
        arrived = Math.min(total, arrived + RUN_CHUNKS);
        this.options.onProgress?.(plainBytes(this.size, 0, arrived));
      }
    } finally {
      attempt.abort();
    }
  }

  /** Only the agent's own count shows progress: a relay can acknowledge what it drops. */
  private noteReceived(received: number): void {
    if (received > this.mostReceived) this.resumption.progressed();
    this.mostReceived = Math.max(this.mostReceived, received);
    this.options.onProgress?.(plainBytes(this.size, 0, received));
  }

  /** What an earlier run of the program sent must be this file's beginning too. The commit compares. */
  private async digestUpTo(chunks: number): Promise<void> {
    while (this.digest.chunks < Math.min(chunks, chunkCount(this.size))) {
      if (this.options.signal?.aborted) throw cancelled();
      await this.withRun(this.digest.chunks, async () => undefined);
    }
  }

  /** Reads a run of chunks, and adds them to the digest while `use` has them. */
  private withRun<T>(first: number, use: (plaintext: Uint8Array) => Promise<T>): Promise<T> {
    const { digest } = this;
    return plaintexts.use(async (buffer) => {
      const scratch = buffer.subarray(0, plainBytes(this.size, first, RUN_CHUNKS));
      const plaintext = await readSource(this.source, first * CHUNK_BYTES, scratch);
      const digesting = split(plaintext, CHUNK_BYTES).map((chunk, offset) =>
        digest.add(first + offset, chunk),
      );
      const [result] = await Promise.all([use(plaintext), ...digesting]);
      return result;
    });
  }
}
