import type { Query } from './query/query.ts';
import { formsFor, inForm, isStopWord, type Language } from './words/forms.ts';
import { fold, splitRunTogether, type Token, tokenize, wordsWithout } from './words/tokens.ts';

/** A long text is read only this far past its first match, and only up to this many matches. */
const READ_ON_CHARACTERS = 20_000;
const MAX_OCCURRENCES = 200;

type Term = Extract<Query, { kind: 'word' | 'phrase' | 'prefix' }>;

/** A place where one of the query's terms stands. */
export interface Occurrence {
  /** The term's number. */
  term: number;
  asTyped: boolean;
  start: number;
  end: number;
}

/** Finds the places in a text that a query asks for. */
export class Spotter {
  readonly termCount: number;
  private readonly terms: Term[];
  private readonly longestPhrase: number;
  /** No stemmer changes a word's first letter, so most words need no stemming to be ruled out. */
  private readonly initials: Set<string>;
  /** Passes over many such words at once. Not for a phrase, which must see every word between its own. */
  private readonly passOver?: RegExp;
  /** For each word met so far, the numbers of the terms that it matches, or that it could end. */
  private readonly candidates = new Map<string, number[]>();

  constructor(
    query: Query,
    private readonly languages: readonly Language[],
  ) {
    this.terms = [...new Map(wantedTerms(query).map((term) => [JSON.stringify(term), term])).values()];
    this.initials = new Set(this.terms.map((term) => fold(lastWordOf(term)).charAt(0)));
    this.termCount = this.terms.filter((term) => !this.isMinor(term)).length;
    this.longestPhrase = Math.max(
      1,
      ...this.terms.map((term) => (term.kind === 'phrase' ? term.words.length : 1)),
    );
    if (this.longestPhrase === 1) this.passOver = wordsWithout(this.initials);
  }

  inText(text: string): Occurrence[] {
    return this.terms.length > 0 ? this.spot(tokenize(text, this.passOver)) : [];
  }

  inName(name: string): Occurrence[] {
    const found = [...this.inText(name), ...this.spot(runTogetherTokens(name))];
    const distinct = new Map(
      found.map((occurrence) => [`${occurrence.term} ${occurrence.start}`, occurrence]),
    );
    return [...distinct.values()].sort(byStart);
  }

  /** Stop words count only where nothing else matches. */
  private spot(tokens: Iterable<Token>): Occurrence[] {
    const major: Occurrence[] = [];
    const minor: Occurrence[] = [];
    const recent: Token[] = [];
    for (const token of tokens) {
      const decisive = this.termCount > 0 ? major : minor;
      if (
        decisive.length >= MAX_OCCURRENCES ||
        token.start > (decisive[0]?.end ?? Infinity) + READ_ON_CHARACTERS
      )
        break;
      if (recent.push(token) > this.longestPhrase) recent.shift();
      if (!this.initials.has(fold(token.word).charAt(0))) continue;
      for (const number of this.candidatesFor(token.word)) {
        const term = this.terms[number] as Term;
        const found = this.isMinor(term) ? minor : major;
        const place = found.length < MAX_OCCURRENCES && placeOf(term, token, recent);
        if (place) found.push({ term: number, ...place });
      }
    }
    return (major.length > 0 ? major : minor).sort(byStart);
  }

  private candidatesFor(word: string): number[] {
    let numbers = this.candidates.get(word);
    if (!numbers) {
      numbers = this.terms.flatMap((term, number) => (this.mayEnd(term, word) ? [number] : []));
      this.candidates.set(word, numbers);
    }
    return numbers;
  }

  private mayEnd(term: Term, word: string): boolean {
    if (term.kind === 'prefix') return fold(word).startsWith(fold(term.prefix));
    if (term.kind === 'phrase') return fold(word) === fold(lastWordOf(term));
    return formsFor(this.languages).some((form) => inForm(word, form) === inForm(term.word, form));
  }

  private isMinor(term: Term): boolean {
    return term.kind === 'word' && isStopWord(term.word, this.languages);
  }
}

function lastWordOf(term: Term): string {
  if (term.kind === 'phrase') return term.words.at(-1) ?? '';
  return term.kind === 'word' ? term.word : term.prefix;
}

/** `recent` ends with `last`, which is known to fit. */
function placeOf(term: Term, last: Token, recent: Token[]): Omit<Occurrence, 'term'> | undefined {
  const { start, end } = last;
  if (term.kind !== 'phrase')
    return { start, end, asTyped: term.kind === 'prefix' || term.word === last.word };
  const run = recent.slice(-term.words.length);
  if (!term.words.every((word, at) => fold(word) === fold(run[at]?.word ?? ''))) return undefined;
  return {
    start: run[0]?.start ?? start,
    end,
    asTyped: term.words.every((word, at) => word === run[at]?.word),
  };
}

/** The terms whose presence speaks for a document. */
function wantedTerms(query: Query, negated = false): Term[] {
  if (query.kind === 'type' || query.kind === 'folder') return [];
  if (query.kind !== 'group') return negated ? [] : [query];
  return [
    ...[...query.must, ...query.should].flatMap((part) => wantedTerms(part, negated)),
    ...query.mustNot.flatMap((part) => wantedTerms(part, !negated)),
  ];
}

/** The words inside `ScanInvoice2026`, at their places in that name. */
function* runTogetherTokens(name: string): Generator<Token> {
  const split = splitRunTogether(name);
  let at = 0;
  for (const { word, start, end } of tokenize(split)) {
    const from = name.indexOf(split.slice(start, end), at);
    at = from + end - start;
    yield { word, start: from, end: at };
  }
}

function byStart(one: Occurrence, other: Occurrence): number {
  return one.start - other.start;
}
