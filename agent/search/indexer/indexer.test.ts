import { readdirSync, realpathSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { Scratch } from '../../../e2e/support/scratch.ts';
import { writeFiles } from '../../../e2e/support/write-files.ts';
import { Extractors } from '../extract/extractors.ts';
import { Indexer } from './indexer.ts';

const DRIVE = 'drive';
const LONG_AGO = new Date(2020, 0);

const scratch = new Scratch();
afterAll(() => scratch.dispose());

/** An indexer in this process, which hears of the changes that it is told about. */
async function indexerOver(files: Record<string, string>, maxDriveFiles = 100) {
  const folder = realpathSync(scratch.folder());
  const at = (name: string) => path.join(folder, name);
  writeFiles(folder, files);
  for (const name of readdirSync(folder, { recursive: true }))
    utimesSync(at(String(name)), LONG_AGO, LONG_AGO);
  const indexer = await Indexer.open(
    {
      folder: scratch.folder(),
      ownFolders: [],
      owner: 'owner',
      languages: ['en'],
      scanIntervalMs: 3600_000,
      scanAtStart: true,
      lostAfterScans: 3,
      pauseMs: 0,
      reservedBytes: 0,
      ignoredMimes: [],
      textLimit: 1000,
      maxDriveFiles,
    },
    { mount: async () => ({ realPath: folder, identity: 'disk' }), log: console, report: console.error },
  );
  const settle = async (...changed: string[]) => {
    indexer.scanner.noteChanges(DRIVE, changed);
    await expect.poll(() => indexer.pending).toBe(0);
  };
  const ask = (query: string) =>
    indexer.query({ drive: DRIVE, root: '', query, offset: 0, limit: 50, folders: false });
  const found = async (query: string) => (await ask(query)).hits.map((hit) => hit.path).sort();
  indexer.surround({ drives: [DRIVE] });
  await settle();
  return { indexer, at, settle, ask, found };
}

test('a renamed file or folder keeps its text, and only what also changed is read again', async () => {
  const { at, settle, found } = await indexerOver({
    'a.txt': 'avocet',
    'b.txt': 'bittern',
    'old/c.txt': 'curlew',
    'old/deep/d.txt': 'dipper',
  });
  const read = vi.spyOn(Extractors.prototype, 'read');
  renameSync(at('a.txt'), at('e.txt'));
  renameSync(at('b.txt'), at('f.txt'));
  writeFileSync(at('f.txt'), 'fulmars');
  renameSync(at('old'), at('new'));
  await settle('a.txt', 'e.txt', 'b.txt', 'f.txt', 'old', 'new');

  expect(await found('avocet bittern curlew dipper')).toEqual(['e.txt', 'new/c.txt', 'new/deep/d.txt']);
  expect(await found('fulmar')).toEqual(['f.txt']);
  expect(read.mock.calls.map(([name]) => name)).toEqual(['f.txt']);
});

test('past the limit of files, a drive says so, follows what it has, and takes more once there is room', async () => {
  const { indexer, at, settle, ask, found } = await indexerOver({ 'a.txt': 'grebe', 'b.txt': 'grebe' }, 3);
  expect(await ask('grebe')).toMatchObject({ total: 2, full: false });

  for (const name of ['c.txt', 'd.txt']) writeFileSync(at(name), 'grebe');
  writeFileSync(at('a.txt'), 'hobby');
  renameSync(at('b.txt'), at('e.txt'));
  await settle('e.txt', 'c.txt', 'd.txt', 'a.txt', 'b.txt');
  expect(await found('grebe')).toEqual(['c.txt', 'e.txt']);
  expect(await ask('hobby')).toMatchObject({ total: 1, full: true });
  expect(indexer.status()).toMatchObject({
    files: 3,
    notes: [expect.stringContaining('has reached the limit')],
  });

  rmSync(at('a.txt'));
  await settle('');
  expect(await found('grebe')).toEqual(['c.txt', 'd.txt', 'e.txt']);
});
