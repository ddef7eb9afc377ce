import fs from 'node:fs';
import fsPromises from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { randomId } from '../../../common/crypto/suite.ts';
import { NanoError } from '../../../common/errors.ts';
import { MemoryStore } from '../../../common/store/memory-store.ts';
import { driveWith, errno, load, save } from '../../../e2e/drive/local-drive.ts';
import { readTree, type Tree } from '../../../e2e/drive/tree.ts';
import { Scratch } from '../../../e2e/support/scratch.ts';
import { removeSpies } from '../../../e2e/support/spies.ts';
import type { DriveSettings } from '../drive.ts';

const DAY = 24 * 3600_000;
const scratch = new Scratch();
afterEach(() => {
  removeSpies();
  return scratch.dispose();
});

const setUp = (tree?: Tree, settings?: Partial<DriveSettings>) => driveWith(scratch, tree, settings);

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
      [() => view.move('link', 'docs/docs', replace), 'invalid-input'],
      [() => view.move('link', 'docs', replace), 'invalid-input'],
      [() => view.remove(''), 'invalid-input'],
      [() => view.move('a.txt', 'docs'), 'already-exists'],
      [() => view.move('a.txt', 'missing/a.txt'), 'not-found'],
      [() => view.mkdir('a.txt', { parents: true }), 'already-exists'],
      [() => view.mkdir('a.txt/x', { parents: true }), 'not-a-folder'],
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
      if (!String(from).includes('.part')) throw errno('EXDEV');
      return rename(from, to);
    });
    syncBuiltinESMExports();
    await save(view, 'a.txt', 'new');
    await view.move('docs', 'moved');
    await view.restore((await view.remove('moved')).id);
    await view.restore((await view.trash()).items[0]!.id);
    expect(readTree(folder)).toEqual({ 'a.txt': 'new', 'a (2).txt': 'old', 'moved/b.txt': 'b' });
  });

  test('a move to another file system leaves what was saved during its copy, and takes an inner trash', async () => {
    const { view, at, folder } = setUp({
      'old/same': 's',
      'old/edited': '1',
      'old/.nano-share/trash/x': 'x',
    });
    const { rename } = fsPromises;
    vi.spyOn(fsPromises, 'rename').mockImplementation(async (from, to) => {
      if (!String(from).includes('.part')) throw errno('EXDEV');
      fs.writeFileSync(at('old/edited'), 'second');
      fs.writeFileSync(at('old/added'), 'late');
      return rename(from, to);
    });
    syncBuiltinESMExports();
    await expect(view.move('old', 'new')).rejects.toThrow('was copied to another disk');
    expect(readTree(folder)).toMatchObject({ 'new/same': 's', 'old/edited': 'second', 'old/added': 'late' });
    expect(fs.readdirSync(at('old')).sort()).toEqual(['added', 'edited']);
    expect(fs.readFileSync(at('new/.nano-share/trash/x'), 'utf8')).toBe('x');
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
      await drive.tidy((lifetime) => Date.now() + days * DAY - lifetime);
      return ['trash', 'uploads'].map((part) => fs.readdirSync(at(`.nano-share/${part}`)).length);
    };
    expect([await counts(6.9), await counts(29.9), await counts(30.1)]).toEqual([
      [2, 1],
      [2, 0],
      [0, 0],
    ]);
  });

  test('takes things on a full disk too, and remembers where they were', async () => {
    const { view } = setUp();
    vi.spyOn(fsPromises, 'writeFile').mockRejectedValue(errno('ENOSPC'));
    syncBuiltinESMExports();
    await view.remove('docs/b.txt');
    expect((await view.trash()).items).toMatchObject([{ path: 'docs/b.txt' }]);
  });

  test("takes things while the agent's own database is full", async () => {
    const store = new MemoryStore();
    const { view, folder } = setUp(undefined, { store });
    await view.list('');
    vi.spyOn(store, 'write').mockRejectedValue(new NanoError('disk-full', 'Full.'));
    await view.remove('docs', { operation: 'x' });
    await view.remove('a.txt', { operation: 'y' });
    await view.emptyTrash();
    expect([readTree(folder), await view.trash()]).toEqual([{}, { items: [] }]);
  });

  test('is emptied of read-only folders', async () => {
    if (process.geteuid!() === 0) {
      process.seteuid!(65534);
      scratch.defer(() => process.seteuid!(0));
    }
    const { view, at } = setUp({ 'disc/locked/a.txt': 'a' });
    fs.chmodSync(at('disc/locked'), 0o555);
    await view.remove('disc');
    await view.emptyTrash();
    expect(fs.readdirSync(at('.nano-share/trash'))).toEqual([]);
  });

  test('is emptied of all else when one item cannot be removed', async () => {
    const { view } = setUp();
    await view.remove('docs');
    const { id } = await view.remove('a.txt');
    const { rm } = fsPromises;
    vi.spyOn(fsPromises, 'rm').mockImplementation((target, options) =>
      String(target).endsWith(id) ? Promise.reject(errno('EBUSY')) : rm(target, options),
    );
    syncBuiltinESMExports();
    await expect(view.emptyTrash()).rejects.toMatchObject({ code: 'locked' });
    expect((await view.trash()).items).toMatchObject([{ id }]);
  });

  test('reads what the first release wrote', async () => {
    const id = '0mxwycfio-f187e93b3575';
    const { view } = setUp({
      [`.nano-share/trash/${id}`]: 'old',
      [`.nano-share/trash/${id}.json`]: '{"format":1,"path":"docs/caf\\u0000e9","reason":"replaced"}',
    });
    expect((await view.trash()).items).toEqual([
      {
        id,
        path: 'docs/caf\0e9',
        type: 'file',
        size: 3,
        deleted: parseInt('mxwycfio', 36),
        reason: 'replaced',
      },
    ]);
    expect(await load(view, (await view.restore(id)).path)).toBe('old');
  });

  test('refuses what a newer Nano wrote, and does not let it expire', async () => {
    const item = '.nano-share/trash/0mxwycfio-f187e93b3575';
    const { view, drive, at } = setUp({ [item]: 'old', [`${item}.json`]: '{"format":2}' });
    await expect(view.trash()).rejects.toMatchObject({ code: 'version-mismatch' });
    await drive.tidy(() => Infinity);
    expect(fs.readFileSync(at(item), 'utf8')).toBe('old');
  });

  test('an item whose note is damaged can still be restored', async () => {
    const { view, at } = setUp();
    const { id } = await view.remove('a.txt');
    fs.writeFileSync(at(`.nano-share/trash/${id}.json`), '{"path": "../outside", "reason": "deleted"}');
    expect(await load(view, (await view.restore(id)).path)).toBe('old');
  });
});
