import lunr from 'lunr';
import { type Field, type SearchDocument, ZONES, zonesOf } from '../documents.ts';
import { formsFor, inForm, type Language } from '../words/forms.ts';
import { PostingWriter } from './postings.ts';
import {
  countLeading,
  type DocumentTable,
  labelKey,
  type Segment,
  type SegmentEntry,
  termKey,
} from './segment.ts';

/** One zone of all the documents, read as a single run of words. A word's place is its number in that run. */
interface Inverted {
  placesOf: Map<string, number[]>;
  /** By place. */
  slotAt: Uint32Array;
  /** By slot: the place of the document's first word. */
  starts: number[];
}

/** Lunr's inverted index, of one field and one document. */
type LunrPostings = Record<string, { words: { all: { place: number[] } } }>;

/**
 * Has Lunr invert the documents, whose ids must rise, and packs the result. Lunr's own finished index is not
 * built: it has no phrases, cannot be merged, and takes many times the memory.
 */
export function buildSegment(documents: SearchDocument[], languages: readonly Language[]): Segment {
  const zones = documents.map(zonesOf);
  const lengths = { name: [], opening: [], text: [] } as DocumentTable['lengths'];
  const runs = [labelEntries(documents)];
  for (const zone of ZONES) {
    const texts = zones.map((words) => words[zone]);
    lengths[zone] = texts.map((words) => words.length);
    const inverted = invert(texts);
    for (const form of formsFor(languages)) runs.push(fieldEntries(inverted, { zone, form }));
  }
  // All keys of a run start alike, so its first key places it.
  const entries = runs.sort((one, other) => ((one[0]?.[0] ?? '') < (other[0]?.[0] ?? '') ? -1 : 1)).flat();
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

/**
 * Our own words go in as tokens, since Lunr's tokenizer and trimmer know only the Latin script. They go in as one
 * document, since Lunr makes objects for each pair of a word and a document, which takes most of its time.
 */
function invert(texts: string[][]): Inverted {
  const tokens: lunr.Token[] = [];
  const slotAt = new Uint32Array(texts.reduce((sum, words) => sum + words.length, 0));
  const starts = texts.map((words, slot) => {
    const start = tokens.length;
    for (const word of words) tokens.push(new lunr.Token(word, { place: tokens.length }));
    slotAt.fill(slot, start, tokens.length);
    return start;
  });
  const builder = new lunr.Builder();
  builder.tokenizer = (() => tokens) as unknown as lunr.Builder['tokenizer'];
  builder.metadataWhitelist = ['place'];
  builder.field('words');
  builder.add({ id: 'all' });
  const postings = builder.invertedIndex as LunrPostings;
  const placesOf = new Map(
    Object.keys(postings).map((word) => [word, postings[word]?.words.all.place ?? []]),
  );
  return { placesOf, slotAt, starts };
}

/** In order of key. */
function fieldEntries({ placesOf, slotAt, starts }: Inverted, field: Field): SegmentEntry[] {
  const byTerm = new Map<string, number[]>();
  for (const [word, places] of placesOf) {
    const term = inForm(word, field.form);
    const others = byTerm.get(term);
    byTerm.set(term, others ? others.concat(places).sort((one, other) => one - other) : places);
  }
  const inPhrases = field.form === 'exact' || field.form === 'folded';
  const writer = new PostingWriter();
  return [...byTerm.keys()].sort().map((term) => {
    const places = byTerm.get(term) ?? [];
    for (let at = 0; at < places.length;) {
      const slot = slotAt[places[at] ?? 0] ?? 0;
      const positions: number[] = [];
      for (; slotAt[places[at] ?? slotAt.length] === slot; at++)
        positions.push((places[at] ?? 0) - (starts[slot] ?? 0));
      writer.add(slot, positions.length, inPhrases ? positions : []);
    }
    return [termKey(field, term), writer.finish()];
  });
}

function labelEntries(documents: SearchDocument[]): SegmentEntry[] {
  const slotsOf = new Map<string, number[]>();
  documents.forEach(({ labels }, slot) => {
    for (const label of labels) {
      if (!slotsOf.get(label)?.push(slot)) slotsOf.set(label, [slot]);
    }
  });
  const writer = new PostingWriter();
  return [...slotsOf.keys()].sort().map((label) => {
    for (const slot of slotsOf.get(label) ?? []) writer.add(slot, 1);
    return [labelKey(label), writer.finish()];
  });
}
