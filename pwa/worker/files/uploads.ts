import { sha256 } from '@noble/hashes/sha2.js';
import { isOutOfReach } from '../../../common/async/retry.ts';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import type { Placed } from '../../../common/drive/entry.ts';
import { parentOf } from '../../../common/drive/path.ts';
import { toBase32, utf8 } from '../../../common/encoding/bytes.ts';
import { type Id, idSchema } from '../../../common/encoding/schemas.ts';
import { hasCode, toPlainError } from '../../../common/errors.ts';
import { Table } from '../../../common/store/table.ts';
import type { TransferReport } from '../../bridge/messages.ts';
import type { UploadJob } from '../offline/offline-database.ts';
import { Progress } from './progress.ts';

/** A smaller file is sent again sooner than a note of it is worth writing. */
const RESUMABLE_BYTES = 4 * 2 ** 20;

/** A few seconds' worth. After that the upload shows as waiting, and may move to the outbox. */
const ATTEMPTS = 6;

/** Makes one try at an upload. Another try with the same id goes on where that one stopped. */
export class Uploads {
  /** The ids of large uploads that were cut, so that dropping the same file again in a new tab resumes. */
  private readonly unfinished: Table<Id>;
  private readonly running = new Set<Id>();

  constructor(
    private readonly client: PeerClient,
    private readonly announce: (report: TransferReport) => void,
  ) {
    this.unfinished = new Table(client.cache, 'transfers.unfinished', idSchema);
  }

  async send(job: UploadJob, signal: AbortSignal): Promise<Placed> {
    const { room, path, file } = job;
    const ownId = uploadIdOf(job);
    if (!file) return this.client.drives.mkdir(room, path, { parents: true, operationId: ownId });
    const uploadId = await this.adopt(job, ownId);
    let placed = await this.sendFile(job, file, uploadId, signal);
    // The earlier upload may in fact have finished, and its file have been changed or deleted since.
    if (uploadId !== ownId && !(await this.isInPlace(room, placed))) {
      placed = await this.sendFile(job, file, ownId, signal);
    }
    await this.forget(job);
    return placed;
  }

  /** Frees what the agent kept for resuming. If it is away, it clears that by itself in time. */
  async discard(job: UploadJob): Promise<void> {
    const uploadId = (await this.unfinished.get(fingerprint(job))) ?? uploadIdOf(job);
    await this.forget(job);
    if (job.file) this.client.content.discardUpload(job.room, uploadId).catch(() => undefined);
  }

  /** The id under which this same file was last on its way to this same place, or else its own. */
  private async adopt(job: UploadJob, ownId: Id): Promise<Id> {
    if (!isResumable(job)) return ownId;
    const earlier = await this.unfinished.get(fingerprint(job));
    if (earlier) return this.running.has(earlier) ? ownId : earlier;
    await this.unfinished.put(fingerprint(job), ownId).catch(() => undefined);
    return ownId;
  }

  private async sendFile(job: UploadJob, file: Blob, uploadId: Id, signal: AbortSignal): Promise<Placed> {
    const { id, room, path, modified, expected, onClash } = job;
    const progress = new Progress({ id, state: 'running', bytes: 0, size: file.size }, this.announce);
    const onProgress = (bytes: number): void =>
      progress.update({ state: 'running', bytes, error: undefined });
    const upload = (): Promise<Placed> =>
      this.client.content.upload(room, path, file, {
        uploadId,
        modified,
        expected,
        onClash,
        onProgress,
        attempts: ATTEMPTS,
        signal,
      });
    this.running.add(uploadId);
    try {
      return await upload();
    } catch (error) {
      if (isOutOfReach(error)) progress.update({ state: 'waiting', error: toPlainError(error) });
      if (!job.parents || !hasCode(error, 'not-found')) throw error;
      await this.client.drives.mkdir(room, parentOf(path), { parents: true });
      return await upload();
    } finally {
      this.running.delete(uploadId);
    }
  }

  private async isInPlace(room: Id, { path, version }: Placed): Promise<boolean> {
    try {
      return (await this.client.drives.stat(room, path)).version === version;
    } catch (error) {
      return !hasCode(error, 'not-found'); // An upload-only link may not look.
    }
  }

  private async forget(job: UploadJob): Promise<void> {
    if (isResumable(job)) await this.unfinished.delete(fingerprint(job)).catch(() => undefined);
  }
}

function uploadIdOf(job: UploadJob): Id {
  return toBase32(sha256(utf8(job.id)));
}

function isResumable({ file, modified }: UploadJob): boolean {
  return file !== undefined && file.size >= RESUMABLE_BYTES && modified !== undefined;
}

function fingerprint({ room, path, file, modified, onClash, expected }: UploadJob): string {
  return JSON.stringify([room, path, file?.size, modified, onClash, expected]);
}
