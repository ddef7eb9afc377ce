import { isOutOfReach } from '../../../common/async/retry.ts';
import type { Placed } from '../../../common/drive/entry.ts';
import { type PlainError, toPlainError } from '../../../common/errors.ts';
import type { DownloadOutcome } from '../../bridge/messages.ts';
import type { Host } from '../host.ts';
import type { UploadJob } from '../offline/offline-database.ts';

export type UploadOutcome =
  | { state: 'placed'; placed: Placed }
  /** The drive is out of reach. With `saved` the outbox has taken over; otherwise the page tries again. */
  | { state: 'waiting'; saved: boolean; error: PlainError };

/** `nano.files`: the worker's half of `pwa/transfers`. */
export class FilesService {
  constructor(private readonly host: Host) {}

  async upload(job: UploadJob, signal: AbortSignal): Promise<UploadOutcome> {
    try {
      return { state: 'placed', placed: await this.host.uploads.send(job, signal) };
    } catch (error) {
      if (!isOutOfReach(error)) throw error;
      const saved = await this.host.outbox.add(job);
      if (saved && signal.aborted) await this.host.outbox.cancel(job.id);
      return { state: 'waiting', saved, error: toPlainError(error) };
    }
  }

  async discardUpload(job: UploadJob): Promise<void> {
    await this.host.uploads.discard(job);
  }

  /** Resolves when the last byte has gone to the browser. Aborting cancels the download. */
  async followDownload(id: string, signal: AbortSignal): Promise<DownloadOutcome> {
    return this.host.downloads.follow(id, signal);
  }

  async pauseDownload(id: string, paused: boolean): Promise<void> {
    this.host.downloads.setPaused(id, paused);
  }

  /** What another app shared with Nano. It is handed out once. */
  async takeShared(id: string): Promise<File[] | undefined> {
    return this.host.environment.takeShared(id);
  }
}
