import type { Level } from 'level';
import { messageOf, NanoError } from '../errors.ts';
import { checkStoreFormat } from './format.ts';
import type { KeyRange, Store, StoreWrite } from './store.ts';

export type Database = Level<string, Uint8Array>;

/** Adapts a LevelDB that the relay or the agent made with `valueEncoding: 'view'`. */
export class LevelStore implements Store {
  private constructor(
    readonly database: Database,
    private readonly what: string,
  ) {}

  /** `what` names the store for the user, as in "The relay's data in /srv/nano". */
  static async open(database: Database, format: number, what: string): Promise<LevelStore> {
    const store = new LevelStore(database, what);
    try {
      await database.open();
      await checkStoreFormat(store, format, what);
      return store;
    } catch (error) {
      await database.close();
      throw store.explain(error);
    }
  }

  get(key: string): Promise<Uint8Array | undefined> {
    return this.database.get(key);
  }

  entries({ gte, lt, reverse = false, limit = -1 }: KeyRange): Promise<[string, Uint8Array][]> {
    return this.database.iterator({ gte, lt, reverse, limit }).all();
  }

  async write(writes: StoreWrite[], { durable = true }: { durable?: boolean } = {}): Promise<void> {
    try {
      await this.database.batch(writes, { sync: durable });
    } catch (error) {
      throw this.explain(error);
    }
  }

  close(): Promise<void> {
    return this.database.close();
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
