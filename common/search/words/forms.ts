import lunr from 'lunr';
import addGerman from 'lunr-languages/lunr.de.js';
import addHungarian from 'lunr-languages/lunr.hu.js';
import addStemmerSupport from 'lunr-languages/lunr.stemmer.support.js';
import { fold } from './tokens.ts';

export const LANGUAGES = ['en', 'de', 'hu'] as const;
export type Language = (typeof LANGUAGES)[number];

/** The ways in which a word is indexed: as it is spelt, without accents, and as its stem in a language. */
export type Form = 'exact' | 'folded' | Language;

/** Phrases are looked for in these, so only they are indexed with their positions. */
export const PHRASE_FORMS: readonly Form[] = ['exact', 'folded'];

type Step = (token: lunr.Token) => lunr.Token | null | undefined;
type Rules = { stemmer: Step; stopWordFilter: Step };

/** For all languages together. */
const MAX_REMEMBERED_STEMS = 200_000;

for (const extend of [addStemmerSupport, addGerman, addHungarian]) extend(lunr);
const extended = lunr as unknown as Rules & Record<'de' | 'hu', Rules>;
const RULES: Record<Language, Rules> = { en: extended, de: extended.de, hu: extended.hu };
const stems: Record<Language, Map<string, string>> = { en: new Map(), de: new Map(), hu: new Map() };

export function formsFor(languages: readonly Language[]): Form[] {
  return ['exact', 'folded', ...languages];
}

/** `word` comes from the tokenizer. */
export function inForm(word: string, form: Form): string {
  if (form === 'exact') return word;
  return form === 'folded' ? fold(word) : stem(word, form);
}

/** Such as "the" and "what". They are found like any word, but say little about a file. */
export function isStopWord(word: string, languages: readonly Language[]): boolean {
  return languages.some((language) => !RULES[language].stopWordFilter(new lunr.Token(word, {})));
}

function stem(word: string, language: Language): string {
  const known = stems[language];
  let result = known.get(word);
  if (result === undefined) {
    if (stems.en.size + stems.de.size + stems.hu.size >= MAX_REMEMBERED_STEMS) known.clear();
    // A copy, because a word that was cut from a long text would keep all of that text in memory.
    const copy = [...word].join('');
    result = RULES[language].stemmer(new lunr.Token(copy, {}))?.toString() || copy;
    known.set(copy, result);
  }
  return result;
}
