import { backoffDelay, isOutOfReach } from '../../../common/async/retry.ts';
import type { Placed } from '../../../common/drive/entry.ts';
import { cancelled, hasCode, type PlainError } from '../../../common/errors.ts';
import type { Uploads } from '../files/uploads.ts';
import { explainStorage } from '../platform/database.ts';
import { forPage, report } from '../platform/global-scope.ts';
import type { CacheSpace } from './cache-space.ts';
import type { OfflineDatabase, OutboxItem, UploadJob } from './offline-database.ts';
import { Rerun } from './rerun.ts';

/** A larger file waits in its tab instead: copying it would take too long, and too much of the disk. */
const LARGEST_SAVED_BYTES = 2 ** 30;

export interface OutboxRow extends Omit<OutboxItem, 'file'> {
  size: number;
}

export interface OutboxListener {
  changed(): void;
  sent(id: string, placed: Placed): void;
}

/**
 * Uploads that wait on this device for their drive. An item is deleted only after the agent has confirmed
 * it, and the agent commits its id only once, so it arrives exactly once whenever the worker is stopped.
 */
export class Outbox {
  private readonly rounds = new Rerun(() => this.sendAll(), report);
  private sending?: { id: string; stop: AbortController };
  private failedRounds = 0;

  constructor(
    private readonly database: OfflineDatabase,
    private readonly space: CacheSpace,
    private readonly uploads: Uploads,
    private readonly enabled: () => boolean,
    private readonly listener: OutboxListener,
  ) {}

  /** Resolves to whether the job is now safe here. */
  async add(job: UploadJob): Promise<boolean> {
    const size = job.file?.size ?? 0;
    if (!this.enabled() || size > LARGEST_SAVED_BYTES) return false;
    try {
      // Browsers store a file from the disk as a reference, which dies when that file is changed or moved.
      const file = job.file && (await new Response(job.file.stream()).blob());
      await this.space.withRoom(size, () => this.put({ ...job, file, added: Date.now() }));
    } catch {
      return false;
    }
    this.rounds.soon(backoffDelay(this.failedRounds));
    return true;
  }

  /** Takes back an item of an earlier session. It fails unless the item is then safe here. */
  async restore(item: OutboxItem): Promise<void> {
    await this.space.withRoom(item.file?.size ?? 0, () => this.put(item));
    if (!this.enabled()) throw cancelled();
    void this.send();
  }

  async list(): Promise<OutboxRow[]> {
    return (await this.items()).map(({ file, ...item }) => ({ ...item, size: file?.size ?? 0 }));
  }

  /** Resuming also retries an item that was refused. */
  async setPaused(id: string, paused: boolean): Promise<void> {
    await this.change(id, { paused, error: undefined });
    if (paused) this.interrupt(id);
    else void this.send();
  }

  async cancel(id: string): Promise<void> {
    const item = await this.get(id);
    if (!item) return;
    await this.delete(id);
    this.interrupt(id);
    await this.uploads.discard(item);
  }

  /** Resolves after one try at everything that waits. */
  send(): Promise<void> {
    return this.rounds.now();
  }

  stop(): void {
    this.rounds.cancel();
    this.sending?.stop.abort();
  }

  private async sendAll(): Promise<void> {
    const away = new Set<string>();
    for (const { id, room } of await this.items()) {
      if (!away.has(room) && !(await this.sendOne(id))) away.add(room);
    }
    this.failedRounds = away.size > 0 ? this.failedRounds + 1 : 0;
    if (away.size > 0) this.rounds.soon(backoffDelay(this.failedRounds));
  }

  /** Resolves to false if its drive is out of reach. */
  private async sendOne(id: string): Promise<boolean> {
    const { stop } = (this.sending = { id, stop: new AbortController() });
    const item = await this.get(id);
    if (!item || item.paused || item.error) return true;
    try {
      this.listener.sent(id, await this.uploads.send(item, stop.signal));
      await this.delete(id);
    } catch (error) {
      if (isOutOfReach(error) || hasCode(error, 'not-signed-in', 'rate-limited')) return false;
      if (!stop.signal.aborted) await this.change(id, { error: forPage(error) });
    }
    return true;
  }

  private interrupt(id: string): void {
    if (this.sending?.id === id) this.sending.stop.abort();
  }

  private async items(): Promise<OutboxItem[]> {
    if (!this.enabled()) return [];
    return (await (await this.database.open()).getAll('outbox')).sort((a, b) => a.added - b.added);
  }

  private async get(id: string): Promise<OutboxItem | undefined> {
    return this.enabled() ? (await this.database.open()).get('outbox', id) : undefined;
  }

  private async change(id: string, change: { paused?: boolean; error?: PlainError }): Promise<void> {
    const item = await this.get(id);
    if (item) await this.put({ ...item, ...change });
  }

  private async put(item: OutboxItem): Promise<void> {
    if (!this.enabled()) return;
    const database = await this.database.open();
    const { store, done } = database.transaction('outbox', 'readwrite', { durability: 'strict' });
    await Promise.all([store.put(item), done]).catch((error: unknown) =>
      Promise.reject(explainStorage(error)),
    );
    this.listener.changed();
  }

  private async delete(id: string): Promise<void> {
    if (this.enabled()) await (await this.database.open()).delete('outbox', id);
    this.listener.changed();
  }
}
