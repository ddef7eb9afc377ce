import lunr from 'lunr';
import { type Field, type SearchDocument, ZONES, zonesOf } from '../documents.ts';
import { formsFor, inForm, type Language } from '../words/forms.ts';
import { PostingWriter } from './postings.ts';
import { labelKey, type SegmentContent, type SegmentEntry, termKey } from './segment.ts';

/** Lunr takes several hundred bytes for each different word, so it gets this many words at a time. */
const WORDS_AT_ONCE = 100_000;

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
export function buildSegment(documents: SearchDocument[], languages: readonly Language[]): SegmentContent {
  const zones = documents.map(zonesOf);
  const lengths: SegmentContent['table']['lengths'] = { name: [], opening: [], text: [] };
  for (const zone of ZONES) lengths[zone] = zones.map((words) => words[zone].length);
  // Keys start with `label` or with their zone and form, so this is their order.
  function* entries(): Generator<SegmentEntry> {
    yield* labelEntries(documents);
    for (const zone of ZONES.toSorted()) {
      const inverted = invert(zones.map((words) => words[zone]));
      for (const form of formsFor(languages).sort()) yield* fieldEntries(inverted, { zone, form });
    }
  }
  return { table: { ids: documents.map(({ id }) => id), lengths }, entries: entries() };
}

function invert(texts: string[][]): Inverted {
  const slotAt = new Uint32Array(texts.reduce((sum, words) => sum + words.length, 0));
  const placesOf = new Map<string, number[]>();
  const tokens: lunr.Token[] = [];
  let place = 0;
  const starts = texts.map((words, slot) => {
    const start = place;
    slotAt.fill(slot, start, start + words.length);
    for (const word of words) {
      if (tokens.push(new lunr.Token(word, { place: place++ })) === WORDS_AT_ONCE)
        addPlaces(placesOf, tokens.splice(0));
    }
    return start;
  });
  addPlaces(placesOf, tokens);
  return { placesOf, slotAt, starts };
}

/**
 * Our own words go in as tokens, since Lunr's tokenizer and trimmer know only the Latin script. They go in as one
 * document, since Lunr makes objects for each pair of a word and a document, which takes most of its time.
 */
function addPlaces(placesOf: Inverted['placesOf'], tokens: lunr.Token[]): void {
  const builder = new lunr.Builder();
  builder.tokenizer = (() => tokens) as unknown as lunr.Builder['tokenizer'];
  builder.metadataWhitelist = ['place'];
  builder.field('words');
  builder.add({ id: 'all' });
  const postings = builder.invertedIndex as LunrPostings;
  for (const word of Object.keys(postings)) {
    placesOf.set(word, (placesOf.get(word) ?? []).concat(postings[word]?.words.all.place ?? []));
  }
}

function* fieldEntries({ placesOf, slotAt, starts }: Inverted, field: Field): Generator<SegmentEntry> {
  const byTerm = new Map<string, number[]>();
  for (const [word, places] of placesOf) {
    const term = inForm(word, field.form);
    const others = byTerm.get(term);
    byTerm.set(term, others ? others.concat(places).sort((one, other) => one - other) : places);
  }
  const inPhrases = field.form === 'exact' || field.form === 'folded';
  const writer = new PostingWriter();
  for (const term of [...byTerm.keys()].sort()) {
    const places = byTerm.get(term) ?? [];
    for (let from = 0, to = 0; from < places.length; from = to) {
      const slot = slotAt[places[from] ?? 0] ?? 0;
      while (to < places.length && slotAt[places[to] ?? 0] === slot) to++;
      if (inPhrases) writer.positions(slot, places, from, to, starts[slot] ?? 0);
      else writer.count(slot, to - from);
    }
    yield [termKey(field, term), writer.finish()];
  }
}

function* labelEntries(documents: SearchDocument[]): Generator<SegmentEntry> {
  const slotsOf = new Map<string, number[]>();
  documents.forEach(({ labels }, slot) => {
    for (const label of labels) {
      if (!slotsOf.get(label)?.push(slot)) slotsOf.set(label, [slot]);
    }
  });
  const writer = new PostingWriter();
  for (const label of [...slotsOf.keys()].sort()) {
    for (const slot of slotsOf.get(label) ?? []) writer.count(slot, 1);
    yield [labelKey(label), writer.finish()];
  }
}
