import { readFileSync } from 'node:fs';
import path from 'node:path';
import { publicData } from '../../../e2e/support/public-data.ts';

export const CUTOFF = 10;
/** Grades run from 1, a complete answer, to this. */
const LOWEST_GRADE = 4;

export interface Cranfield {
  documents: { id: number; title: string; text: string }[];
  /** Each with the gain of every relevant document, by its id. */
  queries: { text: string; gains: Map<number, number> }[];
}

/** Cyril Cleverdon's abstracts on aeronautics, with their queries and judgements. */
export function loadCranfield(): Cranfield {
  const lines = (name: string): string[] =>
    readFileSync(path.join(publicData, 'cranfield', name), 'utf8')
      .trim()
      .split('\n');
  const rows = (name: string): string[][] =>
    lines(name)
      .slice(1)
      .map((line) => line.split('\t'));
  const judgements = rows('qrels.tsv').filter(([, , grade]) => Number(grade) >= 1);
  const queries = rows('queries.tsv').map(([position, text = '']) => {
    const own = judgements.filter(([of]) => of === position);
    return {
      // They are sentences, whose brackets and dashes are no operators.
      text: text.replace(/[^a-z0-9]+/g, ' ').trim(),
      gains: new Map(own.map(([, id, grade]) => [Number(id), LOWEST_GRADE + 1 - Number(grade)])),
    };
  });
  return { documents: lines('docs.jsonl').map((line) => JSON.parse(line)), queries };
}

/** Normalised discounted cumulative gain, as the mean over all queries. `rank` gives ids, best first. */
export async function meanNdcg(
  { queries }: Cranfield,
  rank: (query: string) => number[] | Promise<number[]>,
): Promise<number> {
  const discounted = (gains: number[]): number =>
    gains.slice(0, CUTOFF).reduce((sum, gain, at) => sum + gain / Math.log2(at + 2), 0);
  let sum = 0;
  for (const { text, gains } of queries) {
    const ideal = discounted([...gains.values()].sort((one, other) => other - one));
    sum += discounted((await rank(text)).map((id) => gains.get(id) ?? 0)) / ideal;
  }
  return sum / queries.length;
}
