import * as z from 'zod';
import { timeSchema } from '../encoding/schemas.ts';
import type { Store } from '../store/store.ts';
import { Table } from '../store/table.ts';
import type { Entry, Listing, Order } from './entry.ts';
import { fromRow, type Row, rowSchema, toRow } from './messages.ts';
import { sortEntries } from './order.ts';
import { isWithin, nameOf, parentOf } from './path.ts';

const summarySchema = z.object({ snapshot: z.string(), fetched: timeSchema });
/** The rows were checked when they arrived. As JSON, a large folder loads many times faster than as CBOR. */
const rowsSchema = z.object({ by: z.string(), descending: z.boolean(), json: z.string() });
const entrySchema = z.object({ row: rowSchema, fetched: timeSchema });

type Summary = z.infer<typeof summarySchema>;

/** The folders that this device has seen. Rows are apart from their age, which changes far more often. */
export class ListingCache {
  private readonly summaries: Table<Summary>;
  private readonly rows: Table<z.infer<typeof rowsSchema>>;
  /** Entries that were asked for alone, such as the file of a link, whose folder a guest never sees. */
  private readonly singles: Table<z.infer<typeof entrySchema>>;

  constructor(private readonly store: Store) {
    this.summaries = new Table(store, 'drive.listing', summarySchema);
    this.rows = new Table(store, 'drive.rows', rowsSchema);
    this.singles = new Table(store, 'drive.entry', entrySchema);
  }

  /** With `snapshot`, only if the saved listing is that very one. Without `order`, in any. */
  async get(room: string, path: string, order?: Order, snapshot?: string): Promise<Listing | undefined> {
    const summary = await this.summaries.get(keyOf(room, path));
    if (!summary || (snapshot && snapshot !== summary.snapshot)) return undefined;
    const rows = await this.rows.get(keyOf(room, path));
    if (!rows) return undefined;
    const saved = (JSON.parse(rows.json) as Row[]).map(fromRow);
    const isSorted = !order || (order.by === rows.by && order.descending === rows.descending);
    return {
      entries: isSorted ? saved : sortEntries(saved, order),
      total: saved.length,
      fetched: summary.fetched,
    };
  }

  /** Without `content`, it notes that the saved rows still hold. */
  put(
    room: string,
    path: string,
    summary: Summary,
    content?: { entries: Entry[]; order: Order },
  ): Promise<void> {
    const key = keyOf(room, path);
    const writes = [this.summaries.putting(key, summary)];
    if (content)
      writes.push(
        this.rows.putting(key, { ...content.order, json: JSON.stringify(content.entries.map(toRow)) }),
      );
    return this.store.write(writes, { durable: false });
  }

  /** From whichever is newer: its folder's listing, or the answer for it alone. */
  async entry(room: string, path: string): Promise<Entry | undefined> {
    const single = await this.singles.get(keyOf(room, path));
    const folder = path === '' ? undefined : await this.get(room, parentOf(path));
    if (single && single.fetched >= (folder?.fetched ?? -Infinity)) return fromRow(single.row);
    return folder?.entries.find(({ name }) => name === nameOf(path));
  }

  putEntry(room: string, path: string, row: Row): Promise<void> {
    const write = this.singles.putting(keyOf(room, path), { row, fetched: Date.now() });
    return this.store.write([write], { durable: false });
  }

  forgetEntry(room: string, path: string): Promise<void> {
    return this.store.write([this.singles.deleting(keyOf(room, path))], { durable: false });
  }

  /** Drops a folder and all below it. */
  async forget(room: string, path: string): Promise<void> {
    const range = { prefix: keyOf(room, path) };
    const saved = [...(await this.summaries.entries(range)), ...(await this.singles.entries(range))];
    const keys = saved.map(([key]) => key).filter((key) => isWithin(path, key.slice(room.length + 1)));
    const writes = keys.flatMap((key) =>
      [this.summaries, this.rows, this.singles].map((table) => table.deleting(key)),
    );
    await this.store.write(writes, { durable: false });
  }
}

function keyOf(room: string, path: string): string {
  return `${room}/${path}`;
}
