import { type Field, type Zone, ZONES } from '../documents.ts';
import { BM25 } from '../query/plan.ts';
import type { Matches } from './matches.ts';
import { PostingReader } from './postings.ts';
import {
  countLeading,
  labelKey,
  postingsOf,
  postingsOfPrefix,
  postingsOfTerm,
  type Segment,
} from './segment.ts';

export interface Part {
  segment: Segment;
  /** By slot: 1 for a document that has been removed since the segment was made. */
  removed: Uint8Array;
}

/** Marks a document as removed, in whichever part holds it. */
export function removeDocument(parts: readonly Part[], id: number): void {
  for (const { segment, removed } of parts) {
    const slot = countLeading(segment.ids, (other) => other < id);
    if (segment.ids[slot] === id) removed[slot] = 1;
  }
}

/** Documents by rising slot, and how often something occurs in each. */
export interface Counts {
  slots: number[];
  counts: number[];
}

/**
 * The documents of several segments that bear one label, under one numbering of slots. Nothing else takes
 * part in a search, not even in its statistics.
 */
export class Collection {
  readonly all: Matches;
  private readonly parts: { segment: Segment; base: number }[] = [];
  private readonly included: Uint8Array;
  private readonly zones = {} as Record<Zone, { lengths: Uint32Array; average: number }>;

  constructor(parts: readonly Part[], label: string) {
    const size = parts.reduce((sum, { segment }) => sum + segment.ids.length, 0);
    const slots: number[] = [];
    this.included = new Uint8Array(size);
    let base = 0;
    for (const { segment, removed } of parts) {
      const reader = new PostingReader(postingsOf(segment, labelKey(label)));
      if (reader.bytes.length > 0) this.parts.push({ segment, base });
      while (reader.next()) if (!removed[reader.slot]) slots.push(base + reader.slot);
      base += segment.ids.length;
    }
    for (const slot of slots) this.included[slot] = 1;
    this.all = unranked(slots);
    for (const zone of ZONES) this.zones[zone] = this.measure(zone);
  }

  idOf(slot: number): number {
    const part = this.parts[countLeading(this.parts, ({ base }) => base <= slot) - 1];
    return part?.segment.ids[slot - part.base] ?? -1;
  }

  bearersOf(label: string): number[] {
    return this.countEach((segment) => postingsOf(segment, labelKey(label))).slots;
  }

  occurrences(field: Field, term: string): Counts {
    return this.countEach((segment) => postingsOfTerm(segment, field, term));
  }

  /** Of all terms that start with `prefix`, as if they were one. */
  occurrencesOfPrefix(field: Field, prefix: string): Counts {
    const found: Counts = { slots: [], counts: [] };
    for (const { segment, base } of this.parts) {
      const counts = new Uint32Array(segment.ids.length);
      for (const postings of postingsOfPrefix(segment, field, prefix)) {
        for (const reader = new PostingReader(postings); reader.next();) {
          counts[reader.slot] = (counts[reader.slot] ?? 0) + reader.count;
        }
      }
      counts.forEach((count, slot) => this.add(found, base + slot, count));
    }
    return found;
  }

  /** Of these terms in a row. */
  occurrencesOfPhrase(field: Field, terms: string[]): Counts {
    const found: Counts = { slots: [], counts: [] };
    for (const { segment, base } of this.parts) {
      const postings = new Map(
        [...new Set(terms)].map((term) => [term, postingsOfTerm(segment, field, term)]),
      );
      const [first, ...others] = terms.map(
        (term) => new PostingReader(postings.get(term) ?? new Uint8Array()),
      );
      while (first?.next()) {
        if (!others.every((reader) => reader.seek(first.slot) && reader.slot === first.slot)) continue;
        this.add(found, base + first.slot, countInRow(first, others));
      }
    }
    return found;
  }

  /** BM25, as Lucene computes it. */
  score({ slots, counts }: Counts, zone: Zone, weight: number): Matches {
    const { lengths, average } = this.zones[zone];
    const rarity = Math.log(1 + (this.all.slots.length - slots.length + 0.5) / (slots.length + 0.5));
    const matches = unranked(slots);
    for (let at = 0; at < slots.length; at++) {
      const count = counts[at] ?? 0;
      const length = lengths[slots[at] ?? 0] ?? 0;
      const damping = BM25.k1 * (1 - BM25.b + (BM25.b * length) / average);
      matches.scores[at] = (weight * rarity * count) / (count + damping);
    }
    return matches;
  }

  private countEach(postingsIn: (segment: Segment) => Uint8Array): Counts {
    const found: Counts = { slots: [], counts: [] };
    for (const { segment, base } of this.parts) {
      const reader = new PostingReader(postingsIn(segment));
      while (reader.next()) this.add(found, base + reader.slot, reader.count);
    }
    return found;
  }

  private add(found: Counts, slot: number, count: number): void {
    if (count === 0 || !this.included[slot]) return;
    found.slots.push(slot);
    found.counts.push(count);
  }

  private measure(zone: Zone): { lengths: Uint32Array; average: number } {
    const lengths = new Uint32Array(this.included.length);
    for (const { segment, base } of this.parts) lengths.set(segment.lengths[zone], base);
    let [words, documents] = [0, 0];
    for (const slot of this.all.slots) {
      words += lengths[slot] ?? 0;
      if (lengths[slot]) documents++;
    }
    return { lengths, average: words / Math.max(1, documents) };
  }
}

export function unranked(slots: number[]): Matches {
  return { slots: new Int32Array(slots), scores: new Float64Array(slots.length) };
}

function countInRow(first: PostingReader, others: PostingReader[]): number {
  let starts = first.positions();
  for (const [at, reader] of others.entries()) {
    if (starts.length === 0) break;
    const positions = new Set(reader.positions());
    starts = starts.filter((start) => positions.has(start + at + 1));
  }
  return starts.length;
}
