import { deleteDB, openDB } from 'idb';
import { sleep } from '../../../common/async/sleep.ts';
import { STORAGE_PREFIX } from './global-scope.ts';

const SWEEPER = `${STORAGE_PREFIX}sweeper`;
/** A page cannot tell when the browser's own clean-up is over, and a sweep helps only after that. */
const SWEEP_DELAYS_MS = [500, 2_000, 8_000];

let sweeping: AbortController | undefined;

/**
 * Deletes a database, and gets the browser to drop the files that held it.
 *
 * Chromium keeps an origin's databases in one LevelDB, and compacts it in the background after each deletion.
 * That can leave a file with the deleted records until the next compaction: one that a clean-up beside it
 * still had open, or that the compaction itself wrote. Deleting an empty database later brings on that next one.
 */
export async function eraseDatabase(name: string): Promise<void> {
  sweeping?.abort();
  const { signal } = (sweeping = new AbortController());
  // It comes first, so that its keys are in any file that the deletion writes. A full quota may refuse it.
  await createSweeper().catch(() => undefined);
  await deleteDB(name);
  sweep(signal).catch(() => undefined);
}

async function sweep(signal: AbortSignal): Promise<void> {
  for (const delay of SWEEP_DELAYS_MS) {
    await sleep(delay, signal);
    await createSweeper();
    await deleteDB(SWEEPER);
  }
}

async function createSweeper(): Promise<void> {
  (await openDB(SWEEPER)).close();
}
