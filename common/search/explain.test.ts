import { expect, test } from 'vitest';
import { Explainer } from './explain.ts';
import { parseQuery } from './query/parser.ts';
import type { Snippet } from './results.ts';

const PADDING = 'and so the text goes on '.repeat(40);

function explain(query: string, name: string, text: string) {
  const { reason, snippet, score } = new Explainer(parseQuery(query), ['en']).next({ name, text });
  return { reason, shown: bracketed(snippet), score };
}

function bracketed({ text, marks }: Snippet) {
  return marks.reduceRight(
    (rest, [start, end]) => `${rest.slice(0, start)}[${rest.slice(start, end)}]${rest.slice(end)}`,
    text,
  );
}

test.for([
  ['zurich leases', 'a.txt', 'A lease\n\n in Zürich.', 'content', 'A [lease] in [Zürich].'],
  ['"flat roof"', 'a.txt', 'A flat, then a flat roof.', 'content', 'A flat, then a [flat roof].'],
  ['repo* -draft', 'Report.txt', 'Draft reports', 'name-and-content', 'Draft [reports]'],
  ['北京', 'a.txt', '我们去北京大学', 'content', '我们去[北京]大学'],
  ['invoice', 'ScanInvoice7.pdf', 'Nothing.', 'name', 'Scan[Invoice]7.pdf'],
  ['the lease', 'a.txt', 'the lease', 'content', 'the [lease]'],
  ['the lease', 'a.txt', 'the roof', 'content', '[the] roof'],
  ['type:pdf', 'a.pdf', 'pdf', 'filter', 'a.pdf'],
])('%j in %j', ([query, name, text, reason, shown]) => {
  expect(explain(query!, name!, text!)).toMatchObject({ reason, shown });
});

test('shows the passage with the most terms, and cuts no word or character', () => {
  const { shown } = explain('lease roof', 'a.txt', `lease ${PADDING} the lease of the roof ${PADDING}`);
  expect(shown).toMatch(
    /^…(and|so|the|text|goes|on) .*\[lease\] of the \[roof\].* (and|so|the|text|goes|on)…$/,
  );
  expect(shown.length).toBeLessThan(210);
  expect(explain('x', 'a', `${'𝄞'.repeat(300)}.x${'𝄞'.repeat(300)}`).shown.isWellFormed()).toBe(true);
});

test('a score rises with the document’s own matches, and never above the hit before', () => {
  expect(explain('lease', 'a', 'lease lease').score).toBeGreaterThan(explain('lease', 'a', 'lease').score);
  const explainer = new Explainer(parseQuery('lease'), ['en']);
  const first = explainer.next({ name: 'a', text: 'lease' });
  expect(explainer.next({ name: 'lease', text: 'lease lease' }).score).toBe(first.score);
});
