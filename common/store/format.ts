import * as z from 'zod';
import { NanoError } from '../errors.ts';
import type { Store } from './store.ts';
import { Table } from './table.ts';

/** Stamps a new store with `version`, and refuses one that a newer Nano wrote. `what` names it for the user. */
export async function checkStoreFormat(store: Store, version: number, what: string): Promise<void> {
  const meta = new Table(store, 'meta', z.int());
  const found = await meta.get('format');
  if (found === undefined) await meta.put('format', version);
  else if (found > version) throw newerFormat(what, found, version);
}

export function newerFormat(what: string, found: number, known: number): NanoError {
  return new NanoError(
    'version-mismatch',
    `${what} was written by a newer Nano (format ${found}; this one reads up to ${known}). Update Nano to open it.`,
  );
}
