import type { KeyRange, Store, StoreWrite } from './store.ts';

/** For a device that is to remember nothing. */
export class MemoryStore implements Store {
  private readonly records = new Map<string, Uint8Array>();

  async get(key: string): Promise<Uint8Array | undefined> {
    return this.records.get(key);
  }

  async entries({ gte, lt, reverse, limit }: KeyRange): Promise<[string, Uint8Array][]> {
    const rows = [...this.records].filter(([key]) => key >= gte && key < lt);
    rows.sort(([a], [b]) => (a < b ? -1 : 1));
    if (reverse) rows.reverse();
    return rows.slice(0, limit);
  }

  async write(writes: StoreWrite[]): Promise<void> {
    for (const write of writes) {
      if (write.type === 'put') this.records.set(write.key, write.value);
      else this.records.delete(write.key);
    }
  }

  async close(): Promise<void> {}
}
