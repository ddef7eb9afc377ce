import { readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { parseQuery } from '../../../common/search/query/parser.ts';
import { planQuery } from '../../../common/search/query/plan.ts';
import { Scratch } from '../../../e2e/support/scratch.ts';
import { LunrIndex } from './lunr-index.ts';

const scratch = new Scratch();
afterEach(() => scratch.dispose());

const at = (serial: number) => ({ generation: 'g', serial, since: 0 });
const segmentsIn = (folder: string) => readdirSync(folder).filter((name) => name.endsWith('.segment'));

async function open(folder: string) {
  const index = await LunrIndex.open(folder, ['en'], console.error);
  scratch.defer(() => index.close());
  return index;
}

function find(index: LunrIndex, query: string) {
  return index.search({ plan: planQuery(parseQuery(query), ['en']), scope: 'all', offset: 0, limit: 100 });
}

/** Each step adds a document, and every third removes the one before. */
async function filled(steps: number) {
  const folder = scratch.folder();
  const index = await open(folder);
  await index.empty(at(0));
  for (let id = 1; id <= steps; id++) {
    const added = [{ id, name: `n${id}`, text: `flat roof w${id}`, labels: ['all'] }];
    await index.apply({ added, removed: id % 3 === 0 ? [id - 1] : [] }, at(id));
  }
  await index.close();
  return folder;
}

test('merges its segments, and opens again as it was, without what a crash left behind', async () => {
  const folder = await filled(45);
  writeFileSync(path.join(folder, 'half-written.segment'), 'torn');
  const index = await open(folder);
  expect(await index.position()).toEqual(at(45));
  expect(segmentsIn(folder).length).toBeLessThan(12);
  expect(segmentsIn(folder)).not.toContain('half-written.segment');
  const kept = Array.from({ length: 45 }, (_, id) => id + 1).filter((id) => id % 3 !== 2);
  expect(await find(index, '"flat roof"')).toEqual({ ids: kept, total: 30 });
});

test.for(['manifest', 'segment'])('has no position once its %s is cut short', async (kind) => {
  const folder = await filled(1);
  truncateSync(path.join(folder, kind === 'manifest' ? kind : segmentsIn(folder)[0]!), 20);
  expect(await (await open(folder)).position()).toBeUndefined();
});

test('a flipped bit gives no wrong answer, and has the index built again', async () => {
  const folder = await filled(1);
  const file = path.join(folder, segmentsIn(folder)[0]!);
  writeFileSync(
    file,
    readFileSync(file).map((byte, place) => (place === 40 ? byte ^ 1 : byte)),
  );
  const index = await open(folder);
  await expect(find(index, 'roof')).rejects.toMatchObject({ code: 'corrupt' });
  expect(await index.position()).toBeUndefined();
});
