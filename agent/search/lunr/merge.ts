import { ZONES } from '../../../common/search/documents.ts';
import type { Part } from '../../../common/search/lunr/collection.ts';
import { PostingReader, PostingWriter } from '../../../common/search/lunr/postings.ts';
import type { DocumentTable, SegmentContent, SegmentEntry } from '../../../common/search/lunr/segment.ts';
import type { SegmentFile } from './segment-file.ts';

const MERGE_AT_ONCE = 6;
/** Bounds the work of one merge, and the size of the postings that a search holds at a time. */
const MAX_MERGED_BYTES = 256 * 2 ** 20;

export interface FilePart extends Part {
  segment: SegmentFile;
}

/** Neighbours of about one size, or a part that is mostly removed. Each document is rewritten a few times only. */
export function chooseMerge(parts: FilePart[]): FilePart[] | undefined {
  const sizes = parts.map((part) => part.segment.size * liveShare(part));
  for (let first = 0; first + MERGE_AT_ONCE <= parts.length; first++) {
    let [total, largest] = [0, 0];
    for (const [last, size] of sizes.slice(first).entries()) {
      [total, largest] = [total + size, Math.max(largest, size)];
      if (total > MAX_MERGED_BYTES) break;
      if (last + 1 >= MERGE_AT_ONCE && largest <= total / 2) return parts.slice(first, first + last + 1);
    }
  }
  const wasteful = parts.find((part) => liveShare(part) < 0.5);
  return wasteful && [wasteful];
}

/** The parts as one, without their removed documents. */
export function merged(parts: Part[]): SegmentContent {
  const table: DocumentTable = { ids: [], lengths: { name: [], opening: [], text: [] } };
  const newSlots = parts.map(({ segment, removed }) =>
    Int32Array.from(segment.ids, (id, slot) => {
      if (removed[slot]) return -1;
      for (const zone of ZONES) table.lengths[zone].push(segment.lengths[zone][slot] ?? 0);
      return table.ids.push(id) - 1;
    }),
  );
  return { table, entries: mergedEntries(parts, newSlots) };
}

function* mergedEntries(parts: Part[], newSlots: Int32Array[]): Generator<SegmentEntry> {
  const sources = parts.map(({ segment }, at) => {
    const entries = segment.entries('')[Symbol.iterator]();
    return { entries, head: entries.next().value as SegmentEntry | undefined, slots: newSlots[at] };
  });
  const writer = new PostingWriter();
  for (;;) {
    let key: string | undefined;
    for (const { head } of sources) if (head && (key === undefined || head[0] < key)) key = head[0];
    if (key === undefined) return;
    for (const source of sources) {
      if (source.head?.[0] !== key) continue;
      for (const reader = new PostingReader(source.head[1]); reader.next();) {
        const slot = source.slots?.[reader.slot] ?? -1;
        if (slot >= 0) writer.copy(slot, reader);
      }
      source.head = source.entries.next().value;
    }
    const postings = writer.finish();
    if (postings.length > 0) yield [key, postings];
  }
}

function liveShare({ removed }: Part): number {
  return 1 - removed.reduce((sum, flag) => sum + flag, 0) / Math.max(1, removed.length);
}
