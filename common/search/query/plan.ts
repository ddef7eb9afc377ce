import { joinPath } from '../../drive/path.ts';
import { type Field, folderLabel, typeLabel, type Zone, ZONES } from '../documents.ts';
import { type Form, formsFor, inForm, isStopWord, type Language } from '../words/forms.ts';
import { fold } from '../words/tokens.ts';
import { type Group, group, type Query } from './query.ts';

/** BM25's two parameters, for every engine. */
export const BM25 = { k1: 1.5, b: 0.75 };

const ZONE_WEIGHTS: Record<Zone, number> = { name: 1.5, opening: 0.3, text: 1 };
// Stems keep their accents, and the folded form weighs next to nothing. So a file that spells a word as it
// was typed comes before one that does not. All stems together weigh 1.
const EXACT_WEIGHT = 0.25;
const FOLDED_WEIGHT = 0.05;
const STOP_WORD_WEIGHT = 0.05;
/** How many times likelier a query is in a language, for each of that language's stop words that it has. */
const STOP_WORD_ODDS = 4;
/** More than these change nothing, so that no language's weight vanishes. */
const MAX_STOP_WORDS = 3;

export type Leaf =
  | { kind: 'term'; field: Field; term: string; weight: number }
  | { kind: 'phrase'; field: Field; terms: string[]; weight: number }
  | { kind: 'prefix'; field: Field; prefix: string; weight: number }
  | { kind: 'label'; label: string };

/** Of each indexed language. */
type StemWeights = Map<Language, number>;

/** A query in terms of the index's fields. It settles what matches and what weighs, for every engine. */
export type Plan = Leaf | Group<Plan>;

/** `root` is the folder that the asker sees as the top, from which `in:` starts. */
export function planQuery(query: Query, languages: readonly Language[], root = ''): Plan {
  return planPart(query, stemWeights(query, languages), root);
}

export function withoutFolders(plan: Plan): Plan {
  return group<Plan>({ must: [plan], mustNot: [{ kind: 'label', label: typeLabel('folder') }] });
}

function planPart(query: Query, stems: StemWeights, root: string): Plan {
  switch (query.kind) {
    case 'word':
      return planWord(query.word, stems);
    case 'phrase':
      return planPhrase(query.words);
    case 'prefix':
      return planPrefix(query.prefix);
    case 'type':
      return { kind: 'label', label: typeLabel(query.type) };
    case 'folder':
      return { kind: 'label', label: folderLabel(joinPath(root, query.path)) };
    case 'group': {
      const plan = (parts: Query[]): Plan[] => inFixedOrder(parts).map((part) => planPart(part, stems, root));
      return group({ must: plan(query.must), should: plan(query.should), mustNot: plan(query.mustNot) });
    }
  }
}

/**
 * The wrong language's stemmer leaves most words alone, and so counts their exact form once more. Words such as
 * "the" or "und" tell which is the right one. Without any, all languages weigh the same.
 */
function stemWeights(query: Query, languages: readonly Language[]): StemWeights {
  const words = [...new Set(wordsIn(query))];
  const odds = languages.map(
    (language) =>
      STOP_WORD_ODDS ** Math.min(MAX_STOP_WORDS, words.filter((word) => isStopWord(word, [language])).length),
  );
  const sum = odds.reduce((total, one) => total + one, 0);
  return new Map(languages.map((language, at) => [language, (odds[at] ?? 0) / sum]));
}

function wordsIn(query: Query): string[] {
  if (query.kind === 'group') return [...query.must, ...query.should].flatMap(wordsIn);
  return query.kind === 'word' ? [query.word] : [];
}

function planWord(word: string, stems: StemWeights): Plan {
  const languages = [...stems.keys()];
  const importance = isStopWord(word, languages) ? STOP_WORD_WEIGHT : 1;
  const weightOf = (form: Form): number => {
    if (form === 'folded') return FOLDED_WEIGHT;
    if (form === 'exact') return languages.length > 0 ? EXACT_WEIGHT : 1;
    return stems.get(form) ?? 0;
  };
  const should = ZONES.flatMap((zone) =>
    formsFor(languages).map((form): Plan => {
      const weight = importance * ZONE_WEIGHTS[zone] * weightOf(form);
      return { kind: 'term', field: { zone, form }, term: inForm(word, form), weight };
    }),
  );
  return group({ should });
}

function planPhrase(words: string[]): Plan {
  const weights: [Form, number][] = [
    ['exact', 1],
    ['folded', FOLDED_WEIGHT],
  ];
  const should = ZONES.flatMap((zone) =>
    weights.map(([form, weight]): Plan => {
      const terms = words.map((word) => inForm(word, form));
      return { kind: 'phrase', field: { zone, form }, terms, weight: weight * ZONE_WEIGHTS[zone] };
    }),
  );
  return group({ should });
}

function planPrefix(prefix: string): Plan {
  const should = ZONES.map((zone): Plan => {
    return {
      kind: 'prefix',
      field: { zone, form: 'folded' },
      prefix: fold(prefix),
      weight: ZONE_WEIGHTS[zone],
    };
  });
  return group({ should });
}

/** Sums of fractions depend on their order, and swapping or repeating words must change nothing. */
function inFixedOrder(parts: Query[]): Query[] {
  const byText = new Map(parts.map((part) => [JSON.stringify(part), part]));
  return [...byText].sort(([one], [other]) => (one < other ? -1 : 1)).map(([, part]) => part);
}
