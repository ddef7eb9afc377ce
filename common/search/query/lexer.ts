import { wordsOf } from '../words/tokens.ts';
import { group, hint, type Query } from './query.ts';

export type Operator = 'AND' | 'OR' | 'NOT' | '+' | '-' | '(' | ')';
export type Lexeme = Operator | Query;

// Phones, word processors and input methods each type their own quotation marks, dashes and brackets.
const QUOTE = '"“”„‟«»＂「」';
const BRACKET = '()（）';
const BLANK = String.raw`\s\p{Cc}\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069`;
const LEXEME = new RegExp(
  [
    `(?<bracket>[${BRACKET}])`,
    `(?<sign>[-+!＋！－−‐‑–—]+)(?=[^${BLANK})）])`,
    `(?:(?<filter>type|in)[:：][${BLANK}]*(?=[${QUOTE}]))?[${QUOTE}](?<quoted>[^${QUOTE}]*)(?<closed>[${QUOTE}])?`,
    `(?<filterName>type|in)[:：][${BLANK}]*(?<value>[^${BLANK}${BRACKET}]*)`,
    `(?<text>[^${BLANK}${BRACKET}]+)`,
  ].join('|'),
  'giu',
);

/** Splits a query into operators and terms. Punctuation that means nothing here is left out. */
export function lex(typed: string): Lexeme[] {
  const lexemes: Lexeme[] = [];
  let sign: Operator | undefined;
  for (const { groups = {} } of typed.matchAll(LEXEME)) {
    if (groups.sign) {
      sign = /^[+＋]/.test(groups.sign) ? '+' : '-';
      continue;
    }
    const lexeme = lexemeOf(groups, sign !== undefined);
    if (lexeme) lexemes.push(...(sign ? [sign] : []), lexeme);
    sign = undefined;
  }
  return lexemes;
}

function lexemeOf(groups: Record<string, string | undefined>, signed: boolean): Lexeme | undefined {
  const { bracket, filter, quoted, closed, filterName, value = '', text = '' } = groups;
  if (bracket) return '(（'.includes(bracket) ? '(' : ')';
  if (quoted !== undefined) {
    if (!closed) throw hint('A quotation mark is missing. Put one at each end of a phrase: "flat roof".');
    return filter ? filterOf(filter, quoted) : phraseOf(wordsOf(quoted));
  }
  if (filterName) return filterOf(filterName, value);
  const keyword = text.normalize('NFKC');
  if (!signed && (keyword === 'AND' || keyword === 'OR' || keyword === 'NOT')) return keyword;
  return termOf(text);
}

function termOf(text: string): Query | undefined {
  const words = wordsOf(text);
  const last = words.at(-1);
  if (last === undefined) return undefined;
  if (!/[\p{L}\p{N}\p{M}][*＊]+$/u.test(text)) {
    // `e-mail`, `notes.txt` and a Chinese word are each several words in a row.
    return words.length === 1 ? { kind: 'word', word: last } : { kind: 'phrase', words };
  }
  const prefix: Query = { kind: 'prefix', prefix: last };
  const before = phraseOf(words.slice(0, -1));
  return before ? group({ must: [before, prefix] }) : prefix;
}

function phraseOf(words: string[]): Query | undefined {
  return words.length > 0 ? { kind: 'phrase', words } : undefined;
}

function filterOf(name: string, value: string): Query {
  if (name.toLowerCase() === 'type') {
    const type = value
      .normalize('NFKC')
      .trim()
      .replace(/^\*?\./, '')
      .toLowerCase();
    if (!type) throw hint('Name a type after “type:”, as in type:pdf.');
    return { kind: 'type', type };
  }
  const names = value.trim().split(/[/\\／]/);
  if (value.trim() === '')
    throw hint('Name a folder after “in:”, as in in:Invoices/2026 or in:"Old letters".');
  return { kind: 'folder', path: names.filter((part) => part !== '' && part !== '.').join('/') };
}
