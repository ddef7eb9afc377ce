import fs from 'node:fs';
import fsPromises from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { randomId } from '../../../common/crypto/suite.ts';
import { MemoryStore } from '../../../common/store/memory-store.ts';
import { load, openDrive, save } from '../../../e2e/drive/local-drive.ts';
import { readTree, type Tree, writeTree } from '../../../e2e/drive/tree.ts';
import { Scratch } from '../../../e2e/support/scratch.ts';
import type { DriveSettings } from '../drive.ts';
import type { DriveView } from '../view.ts';

const DAY = 24 * 3600_000;
const scratch = new Scratch();
afterEach(() => {
  vi.restoreAllMocks();
  syncBuiltinESMExports();
  return scratch.dispose();
});

function setUp(tree: Tree = { 'a.txt': 'old', 'docs/b.txt': 'b' }, settings: Partial<DriveSettings> = {}) {
  const folder = writeTree(scratch.folder(), tree);
  return {
    folder,
    tree,
    at: (name: string) => path.join(folder, name),
    ...openDrive(scratch, folder, settings),
  };
}

const errno = (code: string) => Object.assign(new Error(code), { code });

describe('uploads', () => {
  test('nothing shows before the commit, and what arrived survives a restart', async () => {
    const { folder, tree, view, drive } = setUp();
    const id = randomId();
    await (await view.openUpload(id)).write(Buffer.from('first '), 0);
    await drive.stop();
    expect(readTree(folder)).toEqual(tree);

    const restarted = openDrive(scratch, folder).view;
    const early = await restarted.openUpload(id);
    await expect(early.commit('a.txt', { size: 12 })).rejects.toMatchObject({ code: 'corrupt' });
    const upload = await restarted.openUpload(id);
    await upload.write(Buffer.from('second'), upload.size);
    await upload.commit('new/deep/c.txt', { size: 12, modified: 1_600_000_000_123 });
    expect(await load(restarted, 'new/deep/c.txt')).toBe('first second');
    expect((await restarted.stat('new/deep/c.txt')).modified).toBe(1_600_000_000_123);
  });

  test('an earlier opening cannot write into the committed file', async () => {
    const { view } = setUp();
    const id = randomId();
    const [earlier, later] = await Promise.all([view.openUpload(id), view.openUpload(id)]);
    await later.commit('c.txt', { size: 0 });
    await expect(earlier.write(Buffer.from('x'), 0)).rejects.toMatchObject({ code: 'stale' });
  });

  test.each([0, -86_400_000, 999, 4_102_444_800_001])('the time %d is kept', async (modified) => {
    const { view } = setUp();
    await save(view, 'c', '', { modified });
    expect((await view.stat('c')).modified).toBe(modified);
  });

  test('of two who save the same version, neither loses theirs', async () => {
    const { view, folder } = setUp({ 'a.txt': 'old' });
    const { version: expected, modified } = await view.stat('a.txt');
    const results = await Promise.all(
      ['one', 'two'].map((text) => save(view, 'a.txt', text, { expected, modified })),
    );
    expect(results.map(({ outcome }) => outcome).sort()).toEqual(['conflict', 'replaced']);
    expect(Object.keys(readTree(folder)).sort()).toEqual([
      expect.stringMatching(/^a \(conflict [\d-]+\)\.txt$/),
      'a.txt',
    ]);
    expect(Object.values(readTree(folder)).sort()).toEqual(['one', 'two']);
    expect(await view.trash()).toMatchObject({ items: [{ path: 'a.txt', reason: 'replaced', size: 3 }] });
  });

  test('a version survives a move and a change of mode, and no replacement', async () => {
    const { view, at } = setUp();
    const first = await save(view, 'c', 'one', { modified: 1000 });
    fs.chmodSync(at('c'), 0o600);
    await view.move('c', 'd');
    expect((await view.stat('d')).version).toBe(first.version);
    const second = await save(view, 'd', 'two', { modified: 1000 });
    expect(second.version).not.toBe(first.version);
    expect(await view.stat('d')).toMatchObject({ version: second.version, modified: 1000 });
  });

  test('each choice on a clash', async () => {
    const { view, folder } = setUp();
    await expect(save(view, 'a.txt', '1', { onClash: 'fail' })).rejects.toMatchObject({
      code: 'already-exists',
    });
    expect(await view.checkUpload('a.txt', { size: 1, onClash: 'skip' })).toMatchObject({
      outcome: 'skipped',
    });
    expect(await save(view, 'a.txt', '2', { onClash: 'skip' })).toMatchObject({ outcome: 'skipped' });
    expect(await save(view, 'a.txt', '3', { onClash: 'keep-both' })).toMatchObject({ path: 'a (2).txt' });
    expect(await save(view, 'a.txt', '4', { onClash: 'keep-both' })).toMatchObject({ path: 'a (3).txt' });
    await expect(save(view, 'docs', '5')).rejects.toMatchObject({ code: 'not-a-file' });
    expect(readTree(folder)).toEqual({
      'a.txt': 'old',
      'a (2).txt': '3',
      'a (3).txt': '4',
      'docs/b.txt': 'b',
    });
  });

  test('a link to a file is written through', async () => {
    const { view, folder } = setUp({ 'docs/b.txt': 'b', link: { link: 'docs/b.txt' } });
    expect(await save(view, 'link', 'new')).toMatchObject({ path: 'link', outcome: 'replaced' });
    expect(readTree(folder)).toEqual({ 'docs/b.txt': 'new', link: { link: 'docs/b.txt' } });
  });

  test.each([
    [true, 0o640],
    [false, 0o750],
  ])('with remote_files_restriction %s, a replaced program has mode %d', async (restricted, mode) => {
    const { view, at } = setUp(undefined, { restrictFiles: () => restricted });
    fs.chmodSync(at('a.txt'), 0o750);
    await view.copy('a.txt', 'copy');
    await Promise.all([save(view, 'a.txt', 'new'), save(view, 'fresh', '')]);
    expect(['a.txt', 'copy'].map((name) => fs.statSync(at(name)).mode & 0o777)).toEqual([mode, mode]);
    expect(fs.statSync(at('fresh')).mode & 0o111).toBe(0);
  });

  test('new names are normalised, and names that are there count as they are', async () => {
    const { view, folder } = setUp({ 'e\u0301.txt': 'decomposed', 'é.txt': 'composed' });
    await save(view, 'e\u0301.txt', 'changed');
    expect((await save(view, 'u\u0308/o\u0308', 'first')).path).toBe('u\u0308/ö');
    await save(view, 'u\u0308/o\u0308', 'second');
    expect(readTree(folder)).toEqual({ 'e\u0301.txt': 'changed', 'é.txt': 'composed', 'ü/ö': 'second' });
  });

  test.each(['\u2025', 'a\uff0fb', '\uff0enano-share', 'x'.repeat(256)])(
    'under NFKC, name %# is refused',
    async (name) => {
      const { view, folder, tree } = setUp(undefined, { normalization: 'NFKC' });
      await expect(save(view, name, 'x')).rejects.toMatchObject({ code: 'invalid-name' });
      await expect(save(view, `${name}/x`, 'x')).rejects.toMatchObject({ code: 'invalid-name' });
      expect(readTree(folder)).toEqual(tree);
    },
  );

  test('an upload-only guest replaces nothing and learns nothing', async () => {
    const { drive, folder } = setUp();
    const guest = drive.viewFor({ root: 'docs', rights: ['upload'] });
    expect(await guest.checkUpload('b.txt', { size: 1, onClash: 'fail' })).toBeUndefined();
    expect(await save(guest, 'b.txt', '1', { onClash: 'replace' })).toEqual({
      path: 'b.txt',
      version: '',
      outcome: 'created',
    });
    expect(await save(guest, 'b.txt/c', '2')).toEqual({ path: 'b.txt/c', version: '', outcome: 'created' });
    await expect(guest.list('')).rejects.toMatchObject({ code: 'not-permitted' });
    expect(readTree(folder)).toEqual({
      'a.txt': 'old',
      'docs/b.txt': 'b',
      'docs/b (2).txt': '1',
      'docs/c': '2',
    });
  });

  test('a full disk is named, harms nothing, and the upload goes on afterwards', async () => {
    const { view, folder, tree } = setUp();
    await expect(view.checkUpload('huge', { size: 2 ** 44 })).rejects.toMatchObject({ code: 'disk-full' });
    const id = randomId();
    const upload = await view.openUpload(id);
    await upload.write(Buffer.from('new'), 0);
    vi.spyOn(fsPromises, 'rename').mockRejectedValueOnce(errno('ENOSPC'));
    syncBuiltinESMExports();
    await expect(upload.commit('a.txt', { size: 3 })).rejects.toMatchObject({ code: 'disk-full' });
    expect([readTree(folder), await view.trash()]).toEqual([tree, { items: [] }]);
    await (await view.openUpload(id)).commit('a.txt', { size: 3 });
    expect(await load(view, 'a.txt')).toBe('new');
  });

  test('a file that changes during a read is stale', async () => {
    const { view, at } = setUp();
    fs.utimesSync(at('a.txt'), 1, 1);
    const file = await view.openFile('a.txt');
    fs.writeFileSync(at('a.txt'), 'new');
    await expect(file.read(new Uint8Array(3), 0)).rejects.toMatchObject({ code: 'stale' });
    await file.close();
  });
});

describe('moving and copying', () => {
  test('what makes no sense is refused, and changes nothing', async () => {
    const { view, folder, tree } = setUp({
      'docs/docs/b.txt': 'b',
      'a.txt': 'a',
      link: { link: 'docs/docs' },
    });
    const replace = { onClash: 'replace' } as const;
    const refusals = [
      [() => view.move('docs', 'docs/inner'), 'invalid-input'],
      [() => view.move('docs', 'link/inner'), 'invalid-input'],
      [() => view.copy('docs', 'link/inner'), 'invalid-input'],
      [() => view.move('docs/docs', 'docs', replace), 'invalid-input'],
      [() => view.copy('a.txt', 'a.txt', replace), 'invalid-input'],
      [() => view.remove(''), 'invalid-input'],
      [() => view.move('a.txt', 'docs'), 'already-exists'],
      [() => view.move('a.txt', 'missing/a.txt'), 'not-found'],
      [() => view.mkdir('a.txt', { parents: true }), 'already-exists'],
      [() => view.mkdir('a.txt/x', { parents: true }), 'not-found'],
    ] as const;
    for (const [attempt, code] of refusals) await expect(attempt()).rejects.toMatchObject({ code });
    expect(readTree(folder)).toEqual(tree);
  });

  test('a copy keeps times and links', async () => {
    const { view, folder, at } = setUp({ 'd/a': 'a', 'd/empty/': '', 'd/link': { link: 'a' } });
    fs.utimesSync(at('d/a'), 5, 5);
    expect(await view.copy('d', 'd', { onClash: 'keep-both' })).toMatchObject({
      path: 'd (2)',
      leftOutCount: 0,
    });
    expect(readTree(at('d (2)'))).toEqual(readTree(at('d')));
    expect(fs.statSync(at('d (2)/a')).mtimeMs).toBe(5000);
    expect(fs.readdirSync(path.join(folder, '.nano-share/uploads'))).toEqual([]);
  });

  test('moving onto a hard link of the same file leaves one name', async () => {
    const { view, folder, at } = setUp({ a: 'a' });
    fs.linkSync(at('a'), at('b'));
    await view.move('a', 'b', { onClash: 'replace' });
    expect(readTree(folder)).toEqual({ b: 'a' });
  });

  test('it all works across file systems, and without hard links', async () => {
    const { view, folder } = setUp();
    const { rename } = fsPromises;
    vi.spyOn(fsPromises, 'link').mockRejectedValue(errno('EPERM'));
    vi.spyOn(fsPromises, 'rename').mockImplementation(async (from, to) => {
      if (!String(from).includes('.part-')) throw errno('EXDEV');
      return rename(from, to);
    });
    syncBuiltinESMExports();
    await save(view, 'a.txt', 'new');
    await view.move('docs', 'moved');
    await view.restore((await view.remove('moved')).id);
    await view.restore((await view.trash()).items[0]!.id);
    expect(readTree(folder)).toEqual({ 'a.txt': 'new', 'a (2).txt': 'old', 'moved/b.txt': 'b' });
  });
});

describe('the trash', () => {
  test('restores into folders that are gone, newest first', async () => {
    const { view, folder, tree } = setUp();
    const by = randomId();
    const { id } = await view.remove('docs/b.txt', { by });
    await view.remove('docs');
    expect((await view.trash()).items).toMatchObject([
      { path: 'docs', type: 'folder' },
      { id, path: 'docs/b.txt', by },
    ]);
    await view.restore(id);
    expect(readTree(folder)).toEqual(tree);
    await expect(view.restore(id)).rejects.toMatchObject({ code: 'not-found' });
    await expect(view.restore('../uploads')).rejects.toMatchObject({ code: 'not-found' });
  });

  test('keeps things for 30 days, and unfinished uploads for 7', async () => {
    const { view, drive, at } = setUp();
    await view.remove('docs');
    await (await view.openUpload(randomId())).close();
    const counts = async (days: number) => {
      await drive.tidy(Date.now() + days * DAY);
      return ['trash', 'uploads'].map((part) => fs.readdirSync(at(`.nano-share/${part}`)).length);
    };
    expect([await counts(6.9), await counts(29.9), await counts(30.1)]).toEqual([
      [2, 1],
      [2, 0],
      [0, 0],
    ]);
  });

  test('an item whose note is damaged can still be restored', async () => {
    const { view, at } = setUp();
    const { id } = await view.remove('a.txt');
    fs.writeFileSync(at(`.nano-share/trash/${id}.json`), '{"path": "../outside", "reason": "deleted"}');
    expect(await load(view, (await view.restore(id)).path)).toBe('old');
  });
});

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
