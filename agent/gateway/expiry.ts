import type { Store } from '../../common/store/store.ts';
import type { Table } from '../../common/store/table.ts';
import type { Agent } from '../agent.ts';

/** How long a repeated operation id gets the recorded result, and an unfinished upload can be resumed. */
const RECORD_LIFETIME_MS = 7 * 24 * 60 * 60 * 1000;
/** Soon enough for a computer that is never on for long. */
const SWEEP_INTERVAL_MS = 20 * 60 * 1000;
const PAGE_ROWS = 1000;

/** Keeps deleting a table's old records. Returns a function that stops it. */
export function keepExpiring<T extends { time: number }>(
  { store, timekeeper, report }: Pick<Agent, 'store' | 'timekeeper' | 'report'>,
  table: Table<T>,
): () => void {
  const sweep = (): Promise<void> =>
    dropOlder(store, table, timekeeper.cutoff(RECORD_LIFETIME_MS)).catch(report);
  const timer = setInterval(() => void sweep(), SWEEP_INTERVAL_MS);
  return () => clearInterval(timer);
}

export async function dropOlder<T extends { time: number }>(
  store: Store,
  table: Table<T>,
  oldest: number,
): Promise<void> {
  for (let after: string | undefined; ;) {
    const rows = await table.entries({ after, limit: PAGE_ROWS });
    const expired = rows.filter(([, { time }]) => time < oldest).map(([key]) => table.deleting(key));
    await store.write(expired, { durable: false });
    if (rows.length < PAGE_ROWS) return;
    after = rows.at(-1)?.[0];
  }
}
