import fc from 'fast-check';
import { expect, test } from 'vitest';
import vectors from '../../../docs/protocol/vectors/search.json' with { type: 'json' };
import { hasCode } from '../../errors.ts';
import { Explainer } from '../explain.ts';
import { fold, type Token, tokenize, wordsOf, wordsWithout } from '../words/tokens.ts';
import { parseQuery } from './parser.ts';
import { planQuery } from './plan.ts';

test.for(vectors.words)('the words of $text', ({ text, words, folded }) => {
  expect(wordsOf(text)).toEqual(words);
  expect(wordsOf(text).map(fold)).toEqual(folded);
});

test.for(vectors.queries)('the tree of $query', ({ query, tree }) => {
  expect(parseQuery(query)).toEqual(tree);
});

test.for([
  ['', 'Type a word'],
  [' *:* && ', 'Type a word'],
  ['"flat roof', 'quotation mark is missing'],
  ['(lease roof', 'never closed'],
  ['lease (', 'never closed'],
  ['lease)', 'no “(” before it'],
  ['lease ()', 'between the brackets'],
  ['lease AND', 'after “AND”'],
  ['lease OR OR roof', 'after “OR”'],
  ['AND lease', 'before “AND”'],
  ['lease NOT', 'after “NOT”'],
  ['type:', 'type:pdf'],
  ['lease in:', 'in:Invoices'],
])('%j gets a hint', ([query, hint]) => {
  expect(() => parseQuery(query!)).toThrow(
    expect.objectContaining({ code: 'invalid-query', message: expect.stringContaining(hint!) }),
  );
});

test.for([
  ['\ufeff\u200e lease\u00a0\t roof\r\n', 'lease roof'],
  ['＋ｌｅａｓｅ\u3000（roof　ＡＮＤ　gutter）', '+lease (roof AND gutter)'],
  ['«flat roof» −draft', '"flat roof" -draft'],
  ['Type: *.PDF IN:\\Invoices\\2026\\', 'type:pdf in:Invoices/2026'],
  ['lease - roof, gutter?', 'lease roof gutter'],
  ['NOT NOT lease', 'lease'],
  ['5" disk', '5 disk'],
])('%j means %j', ([typed, plain]) => {
  expect(parseQuery(typed!)).toEqual(parseQuery(plain!));
});

test('takes 2,000 characters and 32 levels, and names the limit past them', () => {
  const nested = (depth: number) => `${'('.repeat(depth)}a${')'.repeat(depth)}`;
  expect(parseQuery(nested(32))).toEqual({ kind: 'word', word: 'a' });
  expect(() => parseQuery(nested(33))).toThrow('at most 32 deep');
  expect(parseQuery('🎂'.repeat(2000))).toMatchObject({ words: { length: 2000 } });
  expect(() => parseQuery('a'.repeat(2001))).toThrow('at most 2,000 characters');
  expect(parseQuery(`${'NOT '.repeat(498)}a`)).toEqual({ kind: 'word', word: 'a' });
});

test('any input gives a tree that can be planned and explained, or a typed error', () => {
  const syntax = fc.constantFrom(
    ...'()"“+-!*: \\/\0\u0301',
    ' AND ',
    ' OR ',
    'NOT ',
    'in:',
    'type:',
    'lease',
    '北',
    '\ud800',
  );
  const text = fc
    .array(fc.oneof({ weight: 4, arbitrary: syntax }, fc.string({ unit: 'binary' })), { maxLength: 30 })
    .map((parts) => parts.join(''));
  const survives = fc.property(text, (typed) => {
    try {
      const query = parseQuery(typed);
      planQuery(query, ['en', 'de', 'hu']);
      const { name, snippet } = new Explainer(query, ['en']).next({ name: typed, text: typed });
      for (const { text, marks } of [name, snippet]) {
        const edges = [0, ...marks.flat(), text.length];
        expect(edges).toEqual(edges.toSorted((one, other) => one - other));
      }
    } catch (error) {
      if (!hasCode(error, 'invalid-query')) throw error;
    }
  });
  fc.assert(survives, { numRuns: 3000 });
});

test('no word is empty or holds a space, since Solr gets words with spaces between them', () => {
  const hasCleanWords = fc.property(fc.string({ unit: 'binary', size: 'large' }), (text) => {
    for (const word of wordsOf(`${text} ﷺ ͺ`)) expect([word, fold(word)].join()).toMatch(/^\S+,\S+$/);
  });
  fc.assert(hasCleanWords, { numRuns: 300 });
});

test('passing over words keeps every word that starts with a wanted letter, at its place', () => {
  const piece = fc.constantFrom(
    'a',
    'B',
    'r',
    'R',
    '7',
    'é',
    'ř',
    '\u0301',
    '漢',
    ' ',
    ' ',
    '_',
    '\n',
    'x'.repeat(63),
  );
  const wanted = (tokens: Iterable<Token>) => [...tokens].filter(({ word }) => fold(word).startsWith('r'));
  const passOver = wordsWithout(new Set('r'));
  const keepsThem = fc.property(fc.string({ unit: piece, size: 'medium' }), (text) => {
    expect(wanted(tokenize(text, passOver))).toEqual(wanted(tokenize(text)));
  });
  fc.assert(keepsThem, { numRuns: 300 });
  expect([...tokenize('A flat, grey Roof.', passOver)]).toEqual([{ word: 'roof', start: 13, end: 17 }]);
});

test('a query’s stop words give their language’s stems more weight', () => {
  const weightOf = (typed: string, form: string) =>
    Number(
      new RegExp(`"text","form":"${form}"},"term":"dach","weight":([\\d.]+)`).exec(
        JSON.stringify(planQuery(parseQuery(typed), ['en', 'de'])),
      )?.[1],
    );
  expect([weightOf('dach', 'en'), weightOf('dach', 'de')]).toEqual([0.5, 0.5]);
  expect([weightOf('das dach', 'en'), weightOf('das dach', 'de')]).toEqual([0.2, 0.8]);
});
