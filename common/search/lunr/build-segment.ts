import lunr from 'lunr';
import { type SearchDocument, type Zone, ZONES, zonesOf } from '../documents.ts';
import { type Form, formsFor, inForm, type Language } from '../words/forms.ts';
import { PostingWriter } from './postings.ts';
import {
  countLeading,
  type DocumentTable,
  labelKey,
  type Segment,
  type SegmentEntry,
  termKey,
} from './segment.ts';

/** Where one word occurs: its positions in each document, by slot. */
type Occurrences = [slot: number, positions: number[]][];
/** Lunr's inverted index: by word, then by field, then by document. */
type Inverted = Record<string, Record<string, Record<string, { position: number[] }>>>;

/**
 * Has Lunr invert the documents, whose ids must rise, and packs the result. Lunr's own finished index is not
 * built: it has no phrases, cannot be merged, and takes many times the memory.
 */
export function buildSegment(documents: SearchDocument[], languages: readonly Language[]): Segment {
  const zones = documents.map(zonesOf);
  const lengths = { name: [], opening: [], text: [] } as DocumentTable['lengths'];
  const entries = labelEntries(documents);
  for (const zone of ZONES) {
    const texts = zones.map((words) => words[zone]);
    lengths[zone] = texts.map((words) => words.length);
    const words = invert(texts);
    for (const form of formsFor(languages)) addEntries(entries, words, zone, form);
  }
  entries.sort(([one], [other]) => (one < other ? -1 : 1));
  return {
    ids: documents.map(({ id }) => id),
    lengths,
    *entries(from) {
      for (let at = countLeading(entries, ([key]) => key < from); at < entries.length; at++) {
        yield entries[at] as SegmentEntry;
      }
    },
  };
}

/** Our own words go in as tokens, since Lunr's tokenizer and trimmer know only the Latin script. */
function invert(texts: string[][]): Map<string, Occurrences> {
  const builder = new lunr.Builder();
  const toTokens = (words: string[]): lunr.Token[] =>
    words.map((word, position) => new lunr.Token(word, { position }));
  builder.tokenizer = toTokens as unknown as lunr.Builder['tokenizer'];
  builder.metadataWhitelist = ['position'];
  builder.field('words');
  texts.forEach((words, id) => builder.add({ id, words }));
  const inverted = new Map<string, Occurrences>();
  for (const [word, { words = {} }] of Object.entries(builder.invertedIndex as Inverted)) {
    inverted.set(
      word,
      Object.entries(words).map(([slot, { position }]) => [Number(slot), position]),
    );
  }
  return inverted;
}

function addEntries(entries: SegmentEntry[], words: Map<string, Occurrences>, zone: Zone, form: Form): void {
  const byTerm = new Map<string, Occurrences[]>();
  for (const [word, occurrences] of words) {
    const term = inForm(word, form);
    const others = byTerm.get(term);
    if (others) others.push(occurrences);
    else byTerm.set(term, [occurrences]);
  }
  const inPhrases = form === 'exact' || form === 'folded';
  const writer = new PostingWriter();
  for (const [term, lists] of byTerm) {
    for (const [slot, positions] of together(lists))
      writer.add(slot, positions.length, inPhrases ? positions : []);
    entries.push([termKey({ zone, form }, term), writer.finish()]);
  }
}

/** The occurrences of several words as those of one. */
function together(lists: Occurrences[]): Occurrences {
  if (lists.length === 1) return lists[0] ?? [];
  const joined: Occurrences = [];
  for (const [slot, positions] of lists.flat().sort(([one], [other]) => one - other)) {
    const last = joined.at(-1);
    if (last?.[0] === slot) last[1] = last[1].concat(positions).sort((one, other) => one - other);
    else joined.push([slot, positions]);
  }
  return joined;
}

function labelEntries(documents: SearchDocument[]): SegmentEntry[] {
  const slotsOf = new Map<string, number[]>();
  documents.forEach(({ labels }, slot) => {
    for (const label of labels) {
      if (!slotsOf.get(label)?.push(slot)) slotsOf.set(label, [slot]);
    }
  });
  const writer = new PostingWriter();
  return [...slotsOf].map(([label, slots]) => {
    for (const slot of slots) writer.add(slot, 1);
    return [labelKey(label), writer.finish()];
  });
}
