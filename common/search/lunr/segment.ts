import type { Field, Zone } from '../documents.ts';
import { inForm } from '../words/forms.ts';
import { united } from './postings.ts';

/** A key and its postings. */
export type SegmentEntry = [key: string, postings: Uint8Array];

/** What a segment knows of its documents, by slot. Ids rise with the slot. */
export interface DocumentTable {
  ids: number[];
  /** In words. */
  lengths: Record<Zone, number[]>;
}

/** An inverted index of some documents, which never changes. */
export interface Segment extends DocumentTable {
  /** In order of key, from the first key that is not below `from`. */
  entries(from: string): Iterable<SegmentEntry>;
}

/** A segment in the making. Its entries come in order of key, are worked out as they are read, and only once. */
export interface SegmentContent {
  table: DocumentTable;
  entries: Iterable<SegmentEntry>;
}

export function inMemory({ table, entries }: SegmentContent): Segment {
  const all = [...entries];
  return {
    ...table,
    *entries(from) {
      for (let at = countLeading(all, ([key]) => key < from); at < all.length; at++)
        yield all[at] as SegmentEntry;
    },
  };
}

export function termKey({ zone, form }: Field, term: string): string {
  return `${zone}.${form} ${term}`;
}

export function labelKey(label: string): string {
  return `label ${label}`;
}

export function postingsOf(segment: Segment, key: string): Uint8Array {
  const [first] = segment.entries(key);
  return first?.[0] === key ? first[1] : new Uint8Array();
}

/**
 * A word that a form leaves unchanged is stored in its exact form only, which halves the index. So a term's
 * postings are those of the words that change into it, and of the word that already is it.
 */
export function postingsOfTerm(segment: Segment, field: Field, term: string): Uint8Array {
  const stored = postingsOf(segment, termKey(field, term));
  if (field.form === 'exact' || inForm(term, field.form) !== term) return stored;
  return united(stored, postingsOf(segment, termKey({ ...field, form: 'exact' }, term)));
}

/** Of each word whose form in this field starts with `prefix`. */
export function* postingsOfPrefix(segment: Segment, field: Field, prefix: string): Generator<Uint8Array> {
  for (const form of new Set([field.form, 'exact'] as const)) {
    const start = termKey({ ...field, form }, prefix);
    for (const [key, postings] of segment.entries(start)) {
      if (!key.startsWith(start)) break;
      const term = key.slice(start.length - prefix.length);
      if (form === field.form || inForm(term, field.form) === term) yield postings;
    }
  }
}

/** How many of a sorted list's items pass a test that its first items pass and the others fail. */
export function countLeading<T>(sorted: readonly T[], passes: (item: T) => boolean): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(sorted[middle] as T)) low = middle + 1;
    else high = middle;
  }
  return low;
}
