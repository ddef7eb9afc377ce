import { deferred } from '../../common/async/deferred.ts';
import { backoffDelay } from '../../common/async/retry.ts';
import { sleep } from '../../common/async/sleep.ts';
import type { Placed } from '../../common/drive/entry.ts';
import { displayName, nameOf, quoted } from '../../common/drive/path.ts';
import { cancelled, hasCode, messageOf } from '../../common/errors.ts';
import { type Nano, nanoFor } from '../bridge/bridge.ts';
import type { Scope } from '../bridge/messages.ts';
import { askToKeepStorage } from '../offline/keep-storage.ts';
import type { UploadJob } from '../worker/offline/offline-database.ts';
import type { Transfer, TransferStatus } from './transfer.ts';
import { transferList } from './transfer-list.ts';
import { inTurn } from './upload-queue.ts';

/** With neither `placed` nor `error`, the file waits in the outbox. */
export interface UploadResult {
  path: string;
  placed?: Placed;
  error?: unknown;
}

/** An upload that this tab drives, until it has arrived or the outbox has taken it over. */
export class Upload implements Transfer {
  readonly id: string;
  readonly direction = 'upload';
  readonly name: string;
  needsTab = true;
  status: TransferStatus;
  private readonly nano: Nano;
  private readonly firstEnd = deferred<UploadResult>();
  private attempt = new AbortController();

  constructor(
    readonly scope: Scope,
    private readonly job: UploadJob,
  ) {
    this.nano = nanoFor(scope);
    this.id = job.id;
    this.name = displayName(nameOf(job.path));
    this.status = { state: 'queued', bytes: 0, size: job.file?.size ?? 0 };
  }

  /** How it first ended. It never rejects. */
  get result(): Promise<UploadResult> {
    return this.firstEnd.promise;
  }

  resume(): void {
    this.attempt.abort();
    const { signal } = (this.attempt = new AbortController());
    this.update({ state: 'queued', note: undefined });
    inTurn(this.job.room, this.status.size ?? 0, () => this.run(signal)).catch((error: unknown) => {
      if (signal.aborted) return;
      this.update({ state: 'failed', note: messageOf(error) });
      this.end({ error });
    });
  }

  pause(): void {
    this.attempt.abort();
    this.update({ state: 'paused', note: undefined });
  }

  cancel(): void {
    this.attempt.abort();
    if (this.status.state !== 'queued' || this.status.bytes > 0) {
      this.nano.files.discardUpload(this.job).catch(() => undefined);
    }
    this.update({ state: 'cancelled', bytes: 0, note: undefined });
    this.end({ error: cancelled() });
  }

  private async run(signal: AbortSignal): Promise<void> {
    if (signal.aborted) return;
    const unsubscribe = this.nano.on('transfers.progress', ({ id, state, bytes, error }) => {
      if (id === this.id && !signal.aborted) this.update({ state, bytes, note: error?.message });
    });
    try {
      this.update({ state: 'running' });
      for (let failures = 0; !(await this.tryOnce(signal)); failures++) {
        await sleep(backoffDelay(failures), signal);
      }
    } finally {
      unsubscribe();
    }
  }

  /** Resolves to whether this tab's part is done. */
  private async tryOnce(signal: AbortSignal): Promise<boolean> {
    try {
      const outcome = await this.nano.files.upload(this.job, signal);
      if (outcome.state === 'placed') {
        this.update(arrived(this.status, outcome.placed));
        this.end({ placed: outcome.placed });
        return true;
      }
      this.needsTab = !outcome.saved;
      this.update({ state: 'waiting', note: outcome.error.message });
      if (!transferList.get(this.id)) transferList.put(this);
      if (!outcome.saved) return false;
      askToKeepStorage();
      this.end({});
      return true;
    } catch (error) {
      if (hasCode(error, 'not-ready', 'rate-limited')) return false; // The worker was stopped, or is too eager.
      throw error;
    }
  }

  private update(change: Partial<TransferStatus>): void {
    this.status = { ...this.status, ...change };
    transferList.changed();
  }

  private end(result: Omit<UploadResult, 'path'>): void {
    this.firstEnd.resolve({ path: this.job.path, ...result });
  }
}

export function arrived({ size }: TransferStatus, { outcome, path }: Placed): TransferStatus {
  const notes: Partial<Record<Placed['outcome'], string>> = {
    'kept-both': `Saved as ${quoted(nameOf(path))}`,
    conflict: `The file had changed, so yours is saved as ${quoted(nameOf(path))}`,
    skipped: 'Skipped: the name is taken',
  };
  return { state: 'done', bytes: size ?? 0, size, note: notes[outcome] };
}
