export type StoreWrite = { type: 'put'; key: string; value: Uint8Array } | { type: 'del'; key: string };

/** Keys from `gte` up to, but not including, `lt`. */
export interface KeyRange {
  gte: string;
  lt: string;
  reverse?: boolean;
  limit?: number;
}

/** An ordered key-value store with ASCII keys. Features use it through `Table`. */
export interface Store {
  get(key: string): Promise<Uint8Array | undefined>;
  entries(range: KeyRange): Promise<[string, Uint8Array][]>;
  /** All or nothing, and on disk before it resolves, unless `durable` is false. */
  write(writes: StoreWrite[], options?: { durable?: boolean }): Promise<void>;
  close(): Promise<void>;
}

export const EVERY_KEY: KeyRange = { gte: '', lt: '\x7f' };
