import * as z from 'zod';
import { countSchema, timeSchema } from '../encoding/schemas.ts';
import type { Store } from '../store/store.ts';
import { Table } from '../store/table.ts';
import type { Entry, Listing } from './entry.ts';
import { fromRow, rowSchema, toRow } from './messages.ts';
import { isWithin } from './path.ts';

const summarySchema = z.object({ snapshot: z.string(), fetched: timeSchema, total: countSchema });

/** The folders that this device has seen. Rows are apart from their age, which changes far more often. */
export class ListingCache {
  private readonly summaries: Table<z.infer<typeof summarySchema>>;
  private readonly rows: Table<z.infer<typeof rowSchema>[]>;

  constructor(private readonly store: Store) {
    this.summaries = new Table(store, 'drive.listing', summarySchema);
    this.rows = new Table(store, 'drive.rows', z.array(rowSchema));
  }

  /** With `snapshot`, only if the saved listing is that very one. */
  async get(room: string, path: string, snapshot?: string): Promise<Listing | undefined> {
    const summary = await this.summaries.get(keyOf(room, path));
    if (!summary || (snapshot && snapshot !== summary.snapshot)) return undefined;
    const rows = await this.rows.get(keyOf(room, path));
    return rows && { entries: rows.map(fromRow), total: rows.length, fetched: summary.fetched };
  }

  /** Without `entries`, it notes that the saved ones still hold. */
  put(room: string, path: string, summary: z.infer<typeof summarySchema>, entries?: Entry[]): Promise<void> {
    const key = keyOf(room, path);
    const writes = [this.summaries.putting(key, summary)];
    if (entries) writes.push(this.rows.putting(key, entries.map(toRow)));
    return this.store.write(writes, { durable: false });
  }

  /** Drops a folder and all below it. */
  async forget(room: string, path: string): Promise<void> {
    const saved = await this.summaries.entries({ prefix: keyOf(room, path) });
    const keys = saved.map(([key]) => key).filter((key) => isWithin(path, key.slice(room.length + 1)));
    const writes = keys.flatMap((key) => [this.summaries.deleting(key), this.rows.deleting(key)]);
    await this.store.write(writes, { durable: false });
  }
}

function keyOf(room: string, path: string): string {
  return `${room}/${path}`;
}
