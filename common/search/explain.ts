import type { SearchDocument } from './documents.ts';
import type { Query } from './query/query.ts';
import type { Explanation, Reason, Snippet } from './results.ts';
import { type Occurrence, Spotter } from './spotter.ts';
import type { Language } from './words/forms.ts';

const SNIPPET_LENGTH = 200;
/** How much of the snippet comes before its first match. */
const LEAD_LENGTH = 50;
/** How far from its place a snippet's end may move, to spare a word. */
const WORD_SLACK = 20;

/** Says why each hit matched. It is given the hits best first, and their scores follow that order. */
export class Explainer {
  private readonly spotter: Spotter;
  private ceiling = 1;

  constructor(query: Query, languages: readonly Language[]) {
    this.spotter = new Spotter(query, languages);
  }

  next(hit: Pick<SearchDocument, 'name' | 'text'>): Explanation {
    const { spotter } = this;
    const [name, text] = [hit.name.normalize(), hit.text.normalize()];
    const [inName, inText] = [spotter.inName(name), spotter.inText(text)];
    const markedName = { text: name, marks: marksOf(inName, 0, name.length) };
    const snippet = inText.length > 0 ? passage(text, inText) : markedName;
    this.ceiling = Math.min(this.ceiling, strength(spotter.termCount, inName, inText));
    return { score: this.ceiling, reason: reasonOf(inName, inText), name: markedName, snippet };
  }
}

function reasonOf(inName: Occurrence[], inText: Occurrence[]): Reason {
  if (inText.length === 0) return inName.length > 0 ? 'name' : 'filter';
  return inName.length > 0 ? 'name-and-content' : 'content';
}

/**
 * How well a document answers the query, by its own words alone. An engine's score would tell how rare a word
 * is in files that the asker cannot read, and could not be compared with another computer's.
 */
function strength(termCount: number, inName: Occurrence[], inText: Occurrence[]): number {
  const NAME_COUNTS_AS = 4;
  const counts = new Map<number, number>();
  const add = ({ term, asTyped }: Occurrence, weight: number): void =>
    void counts.set(term, (counts.get(term) ?? 0) + (asTyped ? weight : weight / 2));
  for (const occurrence of inName) add(occurrence, NAME_COUNTS_AS);
  for (const occurrence of inText) add(occurrence, 1);
  const sum = [...counts.values()].reduce((total, count) => total + count / (count + 1), 0);
  return Math.max(0.001, Math.round((1000 * sum) / Math.max(1, termCount)) / 1000);
}

/** The stretch of the text that shows the most different terms, on one line. */
function passage(text: string, occurrences: Occurrence[]): Snippet {
  const anchor = richestStart(occurrences);
  const start = cutNear(text, Math.max(0, Math.min(anchor - LEAD_LENGTH, text.length - SNIPPET_LENGTH)), 1);
  const end = cutNear(text, Math.min(text.length, start + SNIPPET_LENGTH), -1);
  const snippet: Snippet = { text: start > 0 ? '…' : '', marks: [] };
  let at = start;
  const append = (until: number): number => {
    snippet.text += text.slice(at, until).replace(/[\s\p{Cc}]+/gu, ' ');
    at = until;
    return snippet.text.length;
  };
  for (const [from, to] of marksOf(occurrences, start, end)) snippet.marks.push([append(from), append(to)]);
  append(end);
  snippet.text = snippet.text.trimEnd() + (end < text.length ? '…' : '');
  return snippet;
}

function richestStart(occurrences: Occurrence[]): number {
  let [bestStart, mostTerms] = [0, 0];
  occurrences.forEach(({ start }, first) => {
    const terms = new Set<number>();
    for (let at = first; (occurrences[at]?.end ?? Infinity) <= start + SNIPPET_LENGTH - LEAD_LENGTH; at++) {
      terms.add(occurrences[at]?.term ?? 0);
    }
    if (terms.size > mostTerms || first === 0) [bestStart, mostTerms] = [start, terms.size];
  });
  return bestStart;
}

/** A place to cut that splits no word if a space is near, and never a character. */
function cutNear(text: string, place: number, direction: 1 | -1): number {
  if (place === 0 || place === text.length) return place;
  for (let moved = 0; moved < WORD_SLACK; moved++) {
    const at = place + direction * moved;
    if (/\s/.test(text.charAt(direction > 0 ? at - 1 : at))) return at;
  }
  return /[\udc00-\udfff]/.test(text.charAt(place)) ? place + direction : place;
}

/** The ranges between `start` and `end`, in order, with those that touch joined. */
function marksOf(occurrences: Occurrence[], start: number, end: number): Snippet['marks'] {
  const marks: Snippet['marks'] = [];
  for (const occurrence of occurrences) {
    const [from, to] = [Math.max(start, occurrence.start), Math.min(end, occurrence.end)];
    const last = marks.at(-1);
    if (from >= to) continue;
    if (last && from <= last[1]) last[1] = Math.max(last[1], to);
    else marks.push([from, to]);
  }
  return marks;
}
