import type { DBSchema } from 'idb';
import type { KeyRange, Store, StoreWrite } from '../../../common/store/store.ts';
import { Database, explainStorage } from './database.ts';

interface RecordSchema extends DBSchema {
  records: { key: string; value: Uint8Array };
}

export class IndexedStore implements Store {
  private readonly database: Database<RecordSchema>;

  /** `makeRoom` gets each write, and may free space and repeat it if the quota is full. */
  constructor(
    name: string,
    private readonly makeRoom: (write: () => Promise<void>) => Promise<void>,
  ) {
    this.database = new Database(name, {
      format: 1,
      create: (created) => created.createObjectStore('records'),
    });
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    return (await this.database.open()).get('records', key);
  }

  async entries({ gte, lt, reverse, limit }: KeyRange): Promise<[string, Uint8Array][]> {
    if (gte >= lt || limit === 0) return [];
    const { store } = (await this.database.open()).transaction('records');
    const range = IDBKeyRange.bound(gte, lt, false, true);
    const count = Number.isFinite(limit) ? limit : undefined;
    if (!reverse) {
      const [keys, values] = await Promise.all([store.getAllKeys(range, count), store.getAll(range, count)]);
      return keys.map((key, index) => [key, values[index] as Uint8Array]);
    }
    const rows: [string, Uint8Array][] = [];
    for await (const cursor of store.iterate(range, 'prev')) {
      if (rows.push([cursor.key, cursor.value]) === count) break;
    }
    return rows;
  }

  write(writes: StoreWrite[], { durable = true } = {}): Promise<void> {
    return this.makeRoom(() => this.commit(writes, durable ? 'strict' : 'relaxed'));
  }

  close(): Promise<void> {
    return this.database.close();
  }

  destroy(): Promise<void> {
    return this.database.destroy();
  }

  private async commit(writes: StoreWrite[], durability: IDBTransactionDurability): Promise<void> {
    const { store, done } = (await this.database.open()).transaction('records', 'readwrite', { durability });
    const requests = writes.map((write) =>
      write.type === 'put' ? store.put(detached(write.value), write.key) : store.delete(write.key),
    );
    await Promise.all([done, ...requests]).catch((error: unknown) => Promise.reject(explainStorage(error)));
  }
}

/** IndexedDB stores a view's whole buffer, with whatever else lies in it. */
function detached(bytes: Uint8Array): Uint8Array {
  return bytes.byteLength === bytes.buffer.byteLength ? bytes : bytes.slice();
}
