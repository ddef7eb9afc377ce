import type { Level } from 'level';
import { KeyedQueue } from '../async/keyed-queue.ts';
import { messageOf, NanoError } from '../errors.ts';
import { checkStoreFormat } from './format.ts';
import type { KeyRange, Store, StoreWrite } from './store.ts';

export type Database = Level<string, Uint8Array>;

/** What `statfs` says of the disk that a database is on. */
export type DiskSpace = () => Promise<{ bavail: number; bsize: number }>;

/** Opening a database turns up to two logs of 4 MiB into tables. */
const REOPENING_BYTES = 16 * 1024 * 1024;

/** Writes that arrived while an earlier batch was under way, and so share the next flush. */
interface Batch {
  writes: StoreWrite[][];
  sync: boolean;
  done: Promise<void>;
}

/** Adapts a LevelDB that the relay or the agent made with `valueEncoding: 'view'`. */
export class LevelStore implements Store {
  private readonly turns = new KeyedQueue();
  private next?: Batch;
  /** Why the last batch failed, until the database has been opened again. */
  private failure?: unknown;
  private reopening?: Promise<void>;

  private constructor(
    readonly database: Database,
    private readonly what: string,
    private readonly space: DiskSpace,
  ) {}

  /** `what` names the store for the user, as in "The relay's data in /srv/nano". */
  static async open(database: Database, format: number, what: string, space: DiskSpace): Promise<LevelStore> {
    const store = new LevelStore(database, what, space);
    try {
      await database.open();
      await checkStoreFormat(store, format, what);
      return store;
    } catch (error) {
      await database.close();
      throw store.explain(error);
    }
  }

  /** For reading. It waits while the database is being opened again. */
  async whenOpen(): Promise<Database> {
    if (this.reopening) await this.reopening;
    return this.database;
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    if (this.reopening) await this.reopening;
    return this.database.get(key);
  }

  async entries({ gte, lt, reverse = false, limit = -1 }: KeyRange): Promise<[string, Uint8Array][]> {
    if (this.reopening) await this.reopening;
    return this.database.iterator({ gte, lt, reverse, limit }).all();
  }

  async write(writes: StoreWrite[], { durable = true }: { durable?: boolean } = {}): Promise<void> {
    const batch = (this.next ??= this.schedule());
    batch.writes.push(writes);
    batch.sync ||= durable;
    await batch.done;
  }

  close(): Promise<void> {
    return this.turns.run('', () => {
      this.failure = undefined;
      return this.database.close();
    });
  }

  private schedule(): Batch {
    const batch: Batch = { writes: [], sync: false, done: this.turns.run('', () => this.commit(batch)) };
    return batch;
  }

  /**
   * After a write that failed half-way, as on a full disk, LevelDB would go on writing behind the torn record,
   * and drop all of that at its next start. So batches run one at a time, and none follows a failed one in its log.
   */
  private async commit({ writes, sync }: Batch): Promise<void> {
    this.next = undefined;
    try {
      if (this.failure) await this.reopen();
      // A chained batch costs a tenth of what an array does for each write.
      const batch = this.database.batch();
      for (const write of writes.flat()) {
        if (write.type === 'put') batch.put(write.key, write.value);
        else batch.del(write.key);
      }
      await batch.write({ sync });
    } catch (error) {
      if (this.database.status === 'open') this.failure = error;
      throw this.explain(error);
    }
  }

  /** Waits for room, since a database that does not open again cannot be read either. */
  private async reopen(): Promise<void> {
    const { bavail, bsize } = await this.space();
    if (bavail * bsize < REOPENING_BYTES) throw this.failure;
    this.reopening = this.database.close().then(() => this.database.open());
    await this.reopening.finally(() => (this.reopening = undefined));
    this.failure = undefined;
  }

  private explain(error: unknown): unknown {
    if (!(error instanceof Error) || error instanceof NanoError) return error;
    const cause = error.cause ?? error;
    const { code } = cause as { code?: string };
    if (code === 'LEVEL_LOCKED') {
      return new NanoError('locked', `${this.what} is in use by another Nano process.`, { cause });
    }
    if (code === 'LEVEL_CORRUPTION') {
      return new NanoError('corrupt', `${this.what} is damaged: ${messageOf(cause)}`, { cause });
    }
    if (/no space left/i.test(messageOf(cause))) {
      return new NanoError('disk-full', 'The change could not be saved: the disk is full.', { cause });
    }
    return error;
  }
}
