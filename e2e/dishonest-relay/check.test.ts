import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { allChecks } from './check.ts';

const checks = await allChecks();

test('each of the 18 rows has a check that can be switched off', () => {
  const rows = new Set(checks.map((check) => Number(/^row (\d+)/.exec(check.test)?.[1])));
  expect([...rows].sort((a, b) => a - b)).toEqual(Array.from({ length: 18 }, (_, at) => at + 1));
});

test('each edit still finds its one place in the source', () => {
  const edits = checks.flatMap((check) => check.edits);
  expect(edits.filter(({ file, find }) => readFileSync(file, 'utf8').split(find).length !== 2)).toEqual([]);
});

test('each test of a row has a check of its own', () => {
  const files = new Set(checks.map(({ testFile }) => testFile));
  const titles = [...files].flatMap(
    (file) => readFileSync(file, 'utf8').match(/(?<=['"`])row \d+: .*/g) ?? [],
  );
  const isCovered = (title: string) => {
    const [fixedPart = ''] = title.split('%s');
    return checks.some((check) => title.startsWith(check.test) || check.test.startsWith(fixedPart));
  };
  expect(titles.filter((title) => !isCovered(title))).toEqual([]);
});
