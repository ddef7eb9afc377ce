import fs from 'node:fs';
import fsPromises from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { randomId } from '../../../common/crypto/suite.ts';
import { driveWith, errno, load, openDrive, save } from '../../../e2e/drive/local-drive.ts';
import { readTree, type Tree } from '../../../e2e/drive/tree.ts';
import { Scratch } from '../../../e2e/support/scratch.ts';
import { removeSpies } from '../../../e2e/support/spies.ts';
import type { DriveSettings } from '../drive.ts';

const scratch = new Scratch();
afterEach(() => {
  removeSpies();
  return scratch.dispose();
});

const setUp = (tree?: Tree, settings?: Partial<DriveSettings>) => driveWith(scratch, tree, settings);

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

  test('a name is read in the other form too, but never replaced or deleted in it', async () => {
    const { view, folder } = setUp({ 'u\u0308/e\u0301': 'from a Mac' });
    expect(await load(view, 'ü/é')).toBe('from a Mac');
    await expect(view.remove('ü/é')).rejects.toMatchObject({ code: 'not-found' });
    await save(view, 'ü/é', 'new');
    expect(readTree(folder)).toEqual({ 'u\u0308/e\u0301': 'from a Mac', 'u\u0308/é': 'new' });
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
