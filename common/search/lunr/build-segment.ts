import lunr from 'lunr';
import { sleep } from '../../async/sleep.ts';
import { type Field, type Zone, type SearchDocument, ZONES, zonesOf } from '../documents.ts';
import { type Form, formsFor, inForm, type Language, PHRASE_FORMS } from '../words/forms.ts';
import { PostingWriter } from './postings.ts';
import { labelKey, type SegmentContent, type SegmentEntry, termKey } from './segment.ts';

/** Lunr takes several hundred bytes for each different word, so one of its builders gets about this many. */
const DIFFERENT_WORDS = 100_000;
/** Between these, other work gets a turn, such as a search. */
const TOKENS_AT_ONCE = 10_000;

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
export async function buildSegment(
  documents: SearchDocument[],
  languages: readonly Language[],
): Promise<SegmentContent> {
  const zones = documents.map(zonesOf);
  const lengths: SegmentContent['table']['lengths'] = { name: [], opening: [], text: [] };
  for (const zone of ZONES) lengths[zone] = zones.map((words) => words[zone].length);
  const inverted = new Map<Zone, Inverted>();
  for (const zone of ZONES.toSorted()) inverted.set(zone, await invert(zones.map((words) => words[zone])));
  // Keys start with `label` or with their zone and form, so this is their order.
  function* entries(): Generator<SegmentEntry> {
    yield* labelEntries(documents);
    for (const [zone, words] of inverted) {
      for (const form of formsFor(languages).sort()) yield* fieldEntries(words, { zone, form });
    }
  }
  return { table: { ids: documents.map(({ id }) => id), lengths }, entries: entries() };
}

async function invert(texts: string[][]): Promise<Inverted> {
  const slotAt = new Uint32Array(texts.reduce((sum, words) => sum + words.length, 0));
  let end = 0;
  const starts = texts.map((words, slot) => {
    const start = end;
    slotAt.fill(slot, start, (end += words.length));
    return start;
  });
  const placesOf: Inverted['placesOf'] = new Map();
  let builder = newBuilder();
  for (const tokens of tokensOf(texts)) {
    builder.add({ id: 'all', words: tokens });
    if (tokens.length === TOKENS_AT_ONCE) await sleep(0);
    if (builder.termIndex < DIFFERENT_WORDS) continue;
    takePlaces(builder, placesOf);
    builder = newBuilder();
  }
  takePlaces(builder, placesOf);
  return { placesOf, slotAt, starts };
}

function* tokensOf(texts: string[][]): Generator<lunr.Token[]> {
  const tokens: lunr.Token[] = [];
  let place = 0;
  for (const words of texts) {
    for (const word of words) {
      if (tokens.push(new lunr.Token(word, { place: place++ })) === TOKENS_AT_ONCE) yield tokens.splice(0);
    }
  }
  yield tokens;
}

/**
 * Our own words go in as tokens, since Lunr's tokenizer and trimmer know only the Latin script. They go in as one
 * document, since Lunr makes objects for each pair of a word and a document, which takes most of its time.
 */
function newBuilder(): lunr.Builder {
  const builder = new lunr.Builder();
  builder.tokenizer = ((tokens: lunr.Token[]) => tokens) as unknown as lunr.Builder['tokenizer'];
  builder.metadataWhitelist = ['place'];
  builder.field('words');
  return builder;
}

function takePlaces(builder: lunr.Builder, placesOf: Inverted['placesOf']): void {
  const postings = builder.invertedIndex as LunrPostings;
  for (const word of Object.keys(postings)) {
    const places = postings[word]?.words.all.place ?? [];
    placesOf.set(word, placesOf.get(word)?.concat(places) ?? places);
  }
}

/** The places of the words that this form changes, by what it makes of them. */
function changedBy(form: Form, placesOf: Inverted['placesOf']): Inverted['placesOf'] {
  const byTerm: Inverted['placesOf'] = new Map();
  for (const [word, places] of placesOf) {
    const term = inForm(word, form);
    if (term === word) continue;
    const others = byTerm.get(term);
    byTerm.set(term, others ? others.concat(places).sort((one, other) => one - other) : places);
  }
  return byTerm;
}

function* fieldEntries({ placesOf, slotAt, starts }: Inverted, field: Field): Generator<SegmentEntry> {
  const byTerm = field.form === 'exact' ? placesOf : changedBy(field.form, placesOf);
  const inPhrases = PHRASE_FORMS.includes(field.form);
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
