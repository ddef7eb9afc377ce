import type { Entry, Order } from './entry.ts';
import { extensionOf } from './path.ts';

export const BY_NAME: Order = { by: 'name', descending: false };

/**
 * Ignores case and accents, and puts `2` before `10`. A collator would take seconds on a large folder, and
 * would order differently on the agent and in the browser.
 */
function nameKey(name: string): string {
  return name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/0*(\d+)/g, (_, digits: string) => `0${String.fromCharCode(digits.length)}${digits}`);
}

function primaryKey(entry: Entry, by: Order['by']): string | number {
  if (by === 'type') return entry.type === 'folder' ? '' : extensionOf(entry.name);
  return by === 'name' ? 0 : entry[by];
}

function compare<T>(a: T, b: T): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

/** A sorted copy, folders first. */
export function sortEntries<T extends Entry>(
  entries: readonly T[],
  { by, descending }: Order = BY_NAME,
): T[] {
  const direction = descending ? -1 : 1;
  const rows = entries.map((entry) => ({
    entry,
    group: entry.type === 'folder' ? 0 : 1,
    primary: primaryKey(entry, by),
    name: nameKey(entry.name),
  }));
  rows.sort(
    (a, b) =>
      a.group - b.group ||
      direction *
        (compare(a.primary, b.primary) || compare(a.name, b.name) || compare(a.entry.name, b.entry.name)),
  );
  return rows.map(({ entry }) => entry);
}
