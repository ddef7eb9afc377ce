import { existsSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import path from 'node:path';
import { retry } from '../../../common/async/retry.ts';
import { hasCode } from '../../../common/errors.ts';
import { hasErrno } from '../../drive/disk/errors.ts';
import { Catalog } from './catalog.ts';

const DAMAGED_MARK = 'damaged';

export function isDamage(error: unknown): boolean {
  // LevelDB reports a file of its own that is missing as an error of input and output.
  const isMissing =
    hasLevelCode(error, 'LEVEL_IO_ERROR') && /No such file/.test(String((error as Error).cause ?? error));
  // A catalog that a newer Nano wrote is of no more use than a damaged one.
  const isNewer = hasCode(error, 'version-mismatch');
  return isMissing || isNewer || hasLevelCode(error, 'LEVEL_CORRUPTION', 'LEVEL_DECODE_ERROR');
}

/** Has the next start make the index anew. All of it comes from the drives. */
export async function markDamaged(folder: string): Promise<void> {
  await mkdir(path.join(folder, DAMAGED_MARK), { recursive: true });
}

export async function openCatalog(folder: string): Promise<Catalog> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const [catalog, mark] = [path.join(folder, 'catalog'), path.join(folder, DAMAGED_MARK)];
  if (existsSync(mark)) for (const gone of [catalog, mark]) await rm(gone, { recursive: true, force: true });
  // After the agent was killed, its last indexer may hold the lock a moment longer.
  return retry(() => Catalog.open(catalog), { shouldRetry: (error) => hasLevelCode(error, 'LEVEL_LOCKED') });
}

function hasLevelCode(error: unknown, ...codes: string[]): boolean {
  return hasErrno(error, ...codes) || hasErrno((error as Error | undefined)?.cause, ...codes);
}
