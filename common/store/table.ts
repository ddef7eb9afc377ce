import type * as z from 'zod';
import { decode, encode } from '../encoding/cbor.ts';
import type { KeyRange, Store, StoreWrite } from './store.ts';

/** Sorts after every character of an escaped key. */
const END = '\x7f';

export interface TableRange {
  prefix?: string;
  /** Exclusive bounds, as whole keys. */
  after?: string;
  before?: string;
  reverse?: boolean;
  limit?: number;
}

/** Typed records under one name in a store. Keys may be any text; ASCII keys keep their order. */
export class Table<T> {
  constructor(
    private readonly store: Store,
    private readonly name: string,
    private readonly schema: z.ZodType<T>,
  ) {}

  async get(key: string): Promise<T | undefined> {
    const bytes = await this.store.get(this.storeKey(key));
    return bytes && this.read(bytes);
  }

  put(key: string, value: T): Promise<void> {
    return this.store.write([this.putting(key, value)]);
  }

  delete(key: string): Promise<void> {
    return this.store.write([this.deleting(key)]);
  }

  /** For `Store.write`, to change several records or tables at once. */
  putting(key: string, value: T): StoreWrite {
    return { type: 'put', key: this.storeKey(key), value: encode(value) };
  }

  deleting(key: string): StoreWrite {
    return { type: 'del', key: this.storeKey(key) };
  }

  async entries({ prefix = '', after, before, reverse, limit }: TableRange = {}): Promise<[string, T][]> {
    const gte = after === undefined ? this.storeKey(prefix) : `${this.storeKey(after)}\0`;
    const lt = before === undefined ? this.storeKey(prefix) + END : this.storeKey(before);
    const rows = await this.store.entries({ gte, lt, reverse, limit });
    return rows.map(([key, bytes]) => [unescapeKey(key.slice(this.name.length + 1)), this.read(bytes)]);
  }

  async values(range?: TableRange): Promise<T[]> {
    return (await this.entries(range)).map(([, value]) => value);
  }

  async clear(prefix = ''): Promise<void> {
    const rows = await this.store.entries({ gte: this.storeKey(prefix), lt: this.storeKey(prefix) + END });
    await this.store.write(rows.map(([key]) => ({ type: 'del', key })));
  }

  private storeKey(key: string): string {
    return `${this.name}:${escapeKey(key)}`;
  }

  private read(bytes: Uint8Array): T {
    return decode(this.schema, bytes, `a stored record in "${this.name}"`);
  }
}

/** All of a table's records, as its store holds them. */
export function rangeOfTable(name: string): KeyRange {
  return { gte: `${name}:`, lt: `${name}:${END}` };
}

/** A number as a key that sorts by value. */
export function sortableNumber(value: number): string {
  return value.toString().padStart(16, '0');
}

// Stores disagree on the order of characters outside ASCII, so none reaches them.
function escapeKey(key: string): string {
  return key.replace(/[^ -}]/g, (unit) => `~${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function unescapeKey(key: string): string {
  return key.replace(/~(.{4})/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}
