import fs from 'node:fs';
import fsPromises from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { deferred } from '../../../common/async/deferred.ts';
import { MemoryStore } from '../../../common/store/memory-store.ts';
import { driveWith, errno, load, openDrive, save } from '../../../e2e/drive/local-drive.ts';
import { readTree, type Tree } from '../../../e2e/drive/tree.ts';
import { Scratch } from '../../../e2e/support/scratch.ts';
import { removeSpies } from '../../../e2e/support/spies.ts';
import type { DriveSettings } from '../drive.ts';
import type { DriveView } from '../view.ts';

const scratch = new Scratch();
afterEach(() => {
  removeSpies();
  return scratch.dispose();
});

const setUp = (tree?: Tree, settings?: Partial<DriveSettings>) => driveWith(scratch, tree, settings);

test.each([
  ['move', (view: DriveView) => view.move('a.txt', 'docs/b.txt', { onClash: 'replace', operation: 'x' })],
  ['copy', (view: DriveView) => view.copy('a.txt', 'a.txt', { onClash: 'keep-both', operation: 'x' })],
  ['mkdir', (view: DriveView) => view.mkdir('new', { operation: 'x' })],
  [
    'upload',
    async (view: DriveView) =>
      (await view.recall('x')) ?? save(view, 'a.txt', 'new', { onClash: 'keep-both', operation: 'x' }),
  ],
  ['remove', (view: DriveView) => view.remove('a.txt', { operation: 'x' })],
])('%s happens once, wherever the agent dies', async (_, operation) => {
  const undisturbed = setUp();
  await operation(undisturbed.view);
  for (const phase of ['drive.intent', 'drive.outcome']) {
    const store = new MemoryStore();
    const { folder, view } = setUp(undefined, { store });
    const write = store.write.bind(store);
    const dying = vi.spyOn(store, 'write').mockImplementation(async (writes) => {
      const isFatal = writes.some(({ type, key }) => type === 'put' && key.startsWith(phase));
      if (!isFatal || phase === 'drive.intent') await write(writes);
      if (isFatal) throw new Error('killed');
    });
    await expect(operation(view)).rejects.toThrow('killed');
    dying.mockRestore();
    const restarted = openDrive(scratch, folder, { store }).view;
    expect(await operation(restarted)).toEqual(await operation(restarted));
    expect(readTree(folder)).toEqual(readTree(undisturbed.folder));
  }
});

test.each([
  ['file', 'a.txt', 'docs/b.txt'],
  ['folder', 'a.txt', 'docs'],
])(
  'a %s that was about to be replaced when the agent died is back, and not in the trash',
  async (_, from, to) => {
    const store = new MemoryStore();
    const { folder, tree } = setUp();
    const dying = openDrive({ defer: () => undefined }, folder, { store });
    const { rename } = fsPromises;
    const died = deferred();
    vi.spyOn(fsPromises, 'rename').mockImplementation(async (source, target) => {
      if (!String(source).endsWith(from)) return rename(source, target);
      died.resolve();
      await new Promise(() => undefined);
    });
    syncBuiltinESMExports();
    void dying.view.move(from, to, { onClash: 'replace', operation: 'x' });
    await died.promise;
    const { drive, view } = openDrive(scratch, folder, { store });
    await drive.start();
    expect([readTree(folder), await view.trash()]).toEqual([tree, { items: [] }]);
  },
);

test.each([
  ['move', (view: DriveView) => view.move('a.txt', 'docs/a.txt')],
  ['deletion', (view: DriveView) => view.remove('docs')],
])('a %s onto another file system leaves no hidden copy when the agent dies', async (_, operation) => {
  const store = new MemoryStore();
  const { folder, tree } = setUp();
  const hidden = () => fs.readdirSync(folder, { recursive: true }).filter((name) => name.includes('.part-'));
  const died = deferred();
  vi.spyOn(fsPromises, 'rename').mockImplementation(async (source) => {
    if (!String(source).includes('.part-')) throw errno('EXDEV');
    died.resolve();
    await new Promise(() => undefined);
  });
  syncBuiltinESMExports();
  void operation(openDrive({ defer: () => undefined }, folder, { store }).view);
  await died.promise;
  expect(hidden()).not.toEqual([]);
  await openDrive(scratch, folder, { store }).drive.start();
  expect([hidden(), readTree(folder)]).toEqual([[], tree]);
});

test('an edit on the disk that keeps size and time is in the trash after a save replaces it', async () => {
  const { view, at } = setUp();
  fs.utimesSync(at('a.txt'), 1e9, 1e9);
  const expected = (await view.list('')).find(({ name }) => name === 'a.txt')!.version;
  fs.writeFileSync(at('a.txt'), 'OLD');
  fs.utimesSync(at('a.txt'), 1e9, 1e9);
  expect(await save(view, 'a.txt', 'saved', { expected })).toMatchObject({ outcome: 'replaced' });
  const { path } = await view.restore((await view.trash()).items[0]!.id);
  expect(await load(view, path)).toBe('OLD');
});

describe('a drive that vanishes', () => {
  test('is unreachable while an empty folder stands in its place, also after a restart', async () => {
    const store = new MemoryStore();
    const { folder, view } = setUp(undefined, { store });
    await view.list('');
    fs.renameSync(folder, `${folder}.away`);
    fs.mkdirSync(folder);
    for (const each of [view, openDrive(scratch, folder, { store }).view]) {
      for (const attempt of [() => each.list(''), () => each.mkdir('x'), () => save(each, 'x', '')]) {
        await expect(attempt()).rejects.toMatchObject({ code: 'drive-unreachable' });
      }
    }
    expect(fs.readdirSync(folder)).toEqual([]);
    fs.renameSync(`${folder}.away`, folder);
    expect(await load(view, 'a.txt')).toBe('old');
  });

  test('is not one that was merely emptied', async () => {
    const { view, at } = setUp({ 'a.txt': 'a' });
    await view.list('');
    fs.rmSync(at('a.txt'));
    expect(await view.list('')).toEqual([]);
  });
});
