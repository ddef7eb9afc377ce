import type { Store } from '../../common/store/store.ts';
import type { Table } from '../../common/store/table.ts';

export const EXPIRY_INTERVAL_MS = 60 * 60 * 1000;
const PAGE_ROWS = 1000;

/** Deletes the records of a table that are older than `lifetimeMs`, a page at a time. */
export async function dropExpired<T extends { time: number }>(
  store: Store,
  table: Table<T>,
  lifetimeMs: number,
): Promise<void> {
  const oldest = Date.now() - lifetimeMs;
  for (let after: string | undefined; ;) {
    const rows = await table.entries({ after, limit: PAGE_ROWS });
    const expired = rows.filter(([, { time }]) => time < oldest).map(([key]) => table.deleting(key));
    await store.write(expired, { durable: false });
    if (rows.length < PAGE_ROWS) return;
    after = rows.at(-1)?.[0];
  }
}
