import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { load, openDrive, save, typesIn } from '../../e2e/drive/local-drive.ts';
import { awkwardTree, readTree, writeTree } from '../../e2e/drive/tree.ts';
import { Scratch } from '../../e2e/support/scratch.ts';
import { Folder } from './disk/folder.ts';
import type { DriveView } from './view.ts';

const scratch = new Scratch();
afterEach(() => {
  vi.restoreAllMocks();
  return scratch.dispose();
});

const OUTSIDE = { 'secret.txt': 'secret', 'only-outside/': '' };

function setUp() {
  const parent = scratch.folder();
  const outside = writeTree(path.join(parent, 'outside'), OUTSIDE);
  const folder = writeTree(path.join(parent, 'drive'), {
    'docs/secret.txt': 'harmless',
    'public/a.txt': 'a',
    'public/to-a': { link: '../public/a.txt' },
    'public/to-docs': { link: '../docs' },
    relative: { link: 'docs/../public/a.txt' },
    absolute: { link: path.join(parent, 'drive/public') },
    'out-and-back': { link: '../drive/public/a.txt' },
    out: { link: '../outside' },
    'out-absolute': { link: path.join(outside, 'secret.txt') },
    'through-outside': { link: '../outside/../drive/public/a.txt' },
    above: { link: '..' },
    dangling: { link: '../nowhere' },
    loop: { link: 'loop' },
    'docs/top': { link: '..' },
    hidden: { link: '.nano-share' },
  });
  return { outside, folder, ...openDrive(scratch, folder) };
}

/** Every operation on `name`, and what it answers, with the name itself left out. */
async function answers(view: DriveView, name: string) {
  const attempts = [
    () => view.list(name),
    () => view.stat(name),
    () => load(view, name),
    () => view.folderSize(name),
    () => view.mkdir(`${name}/new`),
    () => view.mkdir(`${name}/new/deeper`, { parents: true }),
    () => save(view, `${name}/new.txt`, 'x'),
    () => view.move(name, 'taken'),
    () => view.copy(name, 'taken'),
    () => view.move('public/a.txt', `${name}/a.txt`),
    () => view.remove(name),
  ];
  const results = [];
  for (const attempt of attempts) {
    results.push(
      await attempt().then(
        () => 'done',
        (error) => `${error.code}: ${error.message.replace(name, 'NAME')}`,
      ),
    );
  }
  return results;
}

describe.each([
  ['by descriptor', true],
  ['by checked path, as on macOS and Windows', false],
])('%s', (_, byDescriptor) => {
  const setUpMode = () => {
    const openTop = Folder.openTop.bind(Folder);
    vi.spyOn(Folder, 'openTop').mockImplementation((absolute) => openTop(absolute, byDescriptor));
    return setUp();
  };

  test('links that stay inside work, and all others look broken', async () => {
    const { view, folder } = setUpMode();
    await save(view, 'new.txt', '');
    execFileSync('mkfifo', [path.join(folder, 'pipe')]);
    const broken = ['out', 'out-absolute', 'through-outside', 'above', 'dangling', 'loop', 'hidden', 'pipe'];
    expect(await typesIn(view, '')).toEqual({
      docs: 'folder',
      public: 'folder',
      absolute: 'folder',
      relative: 'file',
      'out-and-back': 'file',
      'new.txt': 'file',
      ...Object.fromEntries(broken.map((name) => [name, 'broken'])),
    });
    expect(await typesIn(view, 'docs')).toEqual({ 'secret.txt': 'file', top: 'broken' });
    for (const name of ['relative', 'absolute/a.txt', 'out-and-back'])
      expect(await load(view, name)).toBe('a');
    await expect(load(view, 'pipe')).rejects.toMatchObject({ code: 'not-a-file' });
  });

  test('nothing tells whether a thing outside exists', async () => {
    const { view, outside } = setUpMode();
    const missing = await answers(view, 'dangling/x');
    expect(missing.every((answer) => answer.startsWith('not-found'))).toBe(true);
    for (const name of [
      'out/secret.txt',
      'out/only-outside',
      'out/missing',
      'above/outside',
      'above/drive/docs',
    ]) {
      expect(await answers(view, name)).toEqual(missing);
    }
    for (const name of ['..', '../outside', 'docs/../../outside', '/etc']) {
      expect((await answers(view, name)).every((answer) => answer.startsWith('invalid-name'))).toBe(true);
    }
    expect(readTree(outside)).toEqual(OUTSIDE);
  });

  test('an upload onto a link that leads out replaces the link', async () => {
    const { view, outside } = setUpMode();
    await save(view, 'out-absolute', 'mine');
    expect(await load(view, 'out-absolute')).toBe('mine');
    expect(readTree(outside)).toEqual(OUTSIDE);
  });

  test('a guest’s folder is as closed as the drive', async () => {
    const { drive } = setUpMode();
    const guest = drive.viewFor({ root: 'absolute', rights: ['read'] });
    expect(await typesIn(guest, '')).toEqual({ 'a.txt': 'file', 'to-a': 'file', 'to-docs': 'broken' });
    await expect(load(guest, 'to-docs/secret.txt')).rejects.toMatchObject({ code: 'not-found' });
    await expect(guest.remove('a.txt')).rejects.toMatchObject({ code: 'not-permitted' });

    const ofFile = drive.viewFor({ root: 'public/a.txt', rights: ['read'] });
    expect([await load(ofFile, ''), (await ofFile.stat('')).name]).toEqual(['a', 'a.txt']);
    await expect(ofFile.stat('to-a')).rejects.toMatchObject({ code: 'not-found' });
    const lost = drive.viewFor({ root: 'docs/gone/too', rights: ['read'] });
    await expect(lost.list('')).rejects.toThrow(/^What was shared here has been moved or deleted\.$/);
  });

  test.each([
    ['reading', (view: DriveView) => load(view, 'docs/secret.txt')],
    ['listing', (view: DriveView) => typesIn(view, 'docs')],
    ['uploading', (view: DriveView) => save(view, 'docs/secret.txt', 'overwritten')],
    ['making a folder', (view: DriveView) => view.mkdir('docs/new')],
    ['deleting', (view: DriveView) => view.remove('docs/secret.txt')],
    ['copying', (view: DriveView) => view.copy('docs', 'copy').then(() => load(view, 'copy/secret.txt'))],
  ])('a link swapped in after any check leads nowhere when %s', async (_, operation) => {
    const { lstat } = Folder.prototype;
    // Each round swaps one look later, until the operation ends before that look.
    for (let swapAfter = 1, looks = 0; swapAfter <= looks + 1; swapAfter++) {
      vi.restoreAllMocks();
      const { view, folder, outside } = setUpMode();
      looks = 0;
      vi.spyOn(Folder.prototype, 'lstat').mockImplementation(async function (this: Folder, name) {
        const stats = await lstat.call(this, name);
        if (++looks === swapAfter) {
          fs.renameSync(path.join(folder, 'docs'), path.join(folder, 'moved'));
          fs.symlinkSync(outside, path.join(folder, 'docs'));
        }
        return stats;
      });
      const result = await operation(view).catch((error) => void expect(error.code).toBe('not-found'));
      expect(result).not.toBe('secret');
      expect(JSON.stringify(result ?? '')).not.toContain('only-outside');
      expect(readTree(outside)).toEqual(OUTSIDE);
    }
  });
});

test('the reserved folder cannot be seen, entered or imitated', async () => {
  const { view } = setUp();
  await view.remove('public/a.txt');
  for (const name of ['.nano-share', '.NANO-SHARE', '.nano-share/trash', 'hidden/trash']) {
    expect(await answers(view, name)).not.toContain('done');
  }
  await expect(view.mkdir('docs/.nano-share')).rejects.toMatchObject({ code: 'invalid-name' });
  expect(await view.folderSize('')).toEqual({ bytes: 8, files: 1, folders: 2, complete: true });
});

test('a drive does not follow its own folder when that becomes a link', async () => {
  const { view, folder, outside } = setUp();
  await view.list('');
  fs.renameSync(folder, `${folder}.moved`);
  fs.symlinkSync(outside, folder);
  await expect(view.list('')).rejects.toMatchObject({ code: 'drive-unreachable' });
});

test('whatever name the disk holds can be listed, opened and renamed', async () => {
  const tree = { ...awkwardTree(), 'names/é.txt': 'composed', 'names/e\u0301.txt': 'decomposed' };
  const folder = writeTree(scratch.folder(), tree);
  const { view } = openDrive(scratch, folder, { normalization: 'keep' });
  expect((await view.list('names')).map(({ name }) => `names/${name}`).sort()).toEqual(
    Object.keys(tree).sort(),
  );
  for (const [name, content] of Object.entries(tree)) {
    expect(await load(view, name)).toBe(content);
    await view.move(name, 'away');
    await view.move('away', name);
  }
  expect(readTree(folder)).toEqual(tree);
});

test('an unreadable folder is one marked row, and a walk goes on', async () => {
  const folder = writeTree(scratch.folder(), { 'closed/a': '', 'open/b': '' });
  fs.chmodSync(folder, 0o755);
  fs.chmodSync(path.join(folder, 'closed'), 0);
  scratch.defer(() => fs.chmodSync(path.join(folder, 'closed'), 0o700));
  if (process.geteuid!() === 0) {
    process.seteuid!(65534);
    scratch.defer(() => process.seteuid!(0));
  }
  const { view } = openDrive(scratch, folder);
  expect(await typesIn(view, '')).toEqual({ closed: 'broken', open: 'folder' });
  await expect(view.list('closed')).rejects.toMatchObject({ code: 'unreadable' });
  const steps = [];
  for await (const { path: name, problem } of view.walk('')) steps.push([name, Boolean(problem)]);
  expect(steps.sort()).toEqual([
    ['closed', true],
    ['open', false],
    ['open/b', false],
  ]);
});

test('no operation leaves a descriptor open', async () => {
  const { view } = setUp();
  const open = () => fs.readdirSync('/dev/fd').length;
  await view.list('');
  const before = open();
  for (const name of ['out/x', 'loop', 'absolute', 'docs', 'relative']) await answers(view, name);
  expect(open()).toBe(before);
});
