import * as z from 'zod';
import { free } from '../../common/bulk/free.ts';
import { CHUNK_BYTES, chunkCount, plainBytes } from '../../common/content/layout.ts';
import { ticketExpired, UPLOAD_WINDOW_CHUNKS, type UploadTerms } from '../../common/content/messages.ts';
import { UploadCipher, UploadDigest } from '../../common/content/upload-cipher.ts';
import { deriveKey, randomId, randomSecret, SECRET_BYTES, SIV_KEY_BYTES } from '../../common/crypto/suite.ts';
import { bytesOf, countSchema, type Id, timeSchema } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { RoomRequest } from '../gateway/gateway.ts';
import type { Upload as TemporaryFile } from '../drive/writes/upload.ts';

/** A crash costs an upload at most about this much, in time or in chunks. */
const CHECKPOINT_MS = 2000;
const CHECKPOINT_CHUNKS = 64;

/** What is durable of an unfinished upload. */
export const progressSchema = z.object({
  size: countSchema,
  modified: timeSchema.optional(),
  chunks: countSchema,
  digest: bytesOf(SECRET_BYTES),
  time: timeSchema,
});
export type Progress = z.infer<typeof progressSchema>;

interface Setup {
  id: Id;
  request: Pick<RoomRequest, 'room' | 'principal' | 'channel'>;
  size: number;
  modified?: number;
  file: TemporaryFile;
  save(progress: Progress): Promise<void>;
}

/** Takes the chunks of one upload, in any order, for as long as one channel and one key last. */
export class UploadSession {
  readonly terms: UploadTerms;
  readonly digest: UploadDigest;
  lastUsed = Date.now();
  private readonly cipher: Promise<UploadCipher>;
  private readonly writing = new Set<Promise<void>>();
  private saved: { chunks: number; time: number };
  private saving?: Promise<void>;
  private failure?: unknown;
  private ended = false;

  constructor(
    readonly setup: Setup,
    earlier?: Progress,
  ) {
    const { id, size, file } = setup;
    const resumes = earlier && file.size >= plainBytes(size, 0, earlier.chunks);
    this.digest = resumes ? new UploadDigest(earlier.chunks, earlier.digest) : new UploadDigest();
    const key = deriveKey(randomSecret(), 'content/upload-key', id, SIV_KEY_BYTES);
    this.terms = { ticket: randomId(), key, received: this.digest.chunks };
    this.cipher = UploadCipher.create(key, size);
    this.saved = { chunks: this.digest.chunks, time: Date.now() };
  }

  async receive(first: number, sealed: Uint8Array): Promise<void> {
    if (this.ended || first > this.digest.chunks + UPLOAD_WINDOW_CHUNKS) throw ticketExpired();
    if (this.failure) throw this.failure;
    const writing = this.write(first, sealed).finally(() => this.writing.delete(writing));
    this.writing.add(writing);
    await writing;
    this.lastUsed = Date.now();
    const due =
      this.digest.chunks - this.saved.chunks >= CHECKPOINT_CHUNKS ||
      Date.now() - this.saved.time >= CHECKPOINT_MS;
    if (due && !this.ended) this.saving ??= this.checkpoint().finally(() => (this.saving = undefined));
  }

  /** Takes no more chunks. Throws if the disk may have lost any. */
  async end(): Promise<void> {
    this.ended = true;
    await Promise.allSettled([...this.writing, this.saving]);
    if (this.failure) throw this.failure;
  }

  /** Keeps what has arrived, for a later session. */
  async suspend(): Promise<void> {
    try {
      await this.end();
      await this.checkpoint();
    } finally {
      await this.setup.file.close();
    }
  }

  private async write(first: number, sealed: Uint8Array): Promise<void> {
    const { file, size } = this.setup;
    const chunks = await (await this.cipher).open(first, sealed);
    free(sealed);
    if (
      chunks.some(
        ({ length }, offset) =>
          first + offset >= chunkCount(size) || length !== plainBytes(size, first + offset),
      )
    ) {
      throw new NanoError('malformed', 'These chunks do not fit the size of the upload.');
    }
    for (const [offset, chunk] of chunks.entries()) {
      if (this.digest.has(first + offset)) continue;
      await file.write(chunk, (first + offset) * CHUNK_BYTES);
      await this.digest.add(first + offset, chunk);
      free(chunk);
    }
  }

  /** The record follows the sync, so that it never promises more than the disk holds. */
  private async checkpoint(): Promise<void> {
    const { file, size, modified, save } = this.setup;
    const { chunks, value: digest } = this.digest;
    if (chunks === this.saved.chunks) return;
    try {
      await file.sync();
      await save({ size, modified, chunks, digest, time: Date.now() });
      this.saved = { chunks, time: Date.now() };
    } catch (error) {
      // A system reports a failed sync once, and may have dropped the data: no later one can be believed.
      this.failure = error;
    }
  }
}
