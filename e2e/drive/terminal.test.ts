import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { shareFolder } from '../../common/agents/sharing.ts';
import { run, runJson } from '../support/command.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';
import { ownersHome } from './owners-home.ts';
import { awkwardTree, readTree, writeTree } from './tree.ts';

const scratch = new Scratch();
let stack: Stack;
let home: string;

beforeAll(async () => {
  stack = await startStack(scratch, { remote: { indexer_reserved_space: 1e9 } });
  home = await ownersHome(scratch, stack);
});
afterAll(() => scratch.dispose());

const inDrive = (name: string) => path.join(stack.folder, name);
const nano = (...args: string[]) => runJson(home, args);

async function expectFailure(args: string[], cause: RegExp) {
  const { code, stdout, stderr } = await run(home, args);
  expect({ code, stdout, lines: stderr.trimEnd().split('\n') }).toEqual({
    code: 1,
    stdout: '',
    lines: [expect.stringMatching(cause)],
  });
}

test('a folder of awkward names goes up and comes back, with its times', async () => {
  const many = Object.fromEntries(Array.from({ length: 200 }, (_, at) => [`many/${at}`, `file ${at}`]));
  const tree = {
    ...awkwardTree(),
    ...many,
    empty: '',
    'hollow/inside/': '',
    large: randomBytes(400_000).toString('hex'),
  };
  const source = writeTree(scratch.folder(), tree);
  for (const name of ['large', 'many']) fs.utimesSync(path.join(source, name), 1e9, 1e9);
  expect(await nano('put', source, 'Studio:up/tree')).toMatchObject({ files: 217, leftOut: [] });
  expect(readTree(inDrive('up/tree'))).toEqual(tree);

  const copy = path.join(scratch.folder(), 'new/copy');
  await nano('get', `${stack.room}:/up/tree/`, copy);
  expect(readTree(copy)).toEqual(tree);
  expect(['large', 'many'].map((name) => fs.statSync(path.join(copy, name)).mtimeMs)).toEqual([1e12, 1e12]);

  writeTree(source, { empty: 'no longer' });
  expect(await nano('put', source, 'Studio:up/tree')).toMatchObject({ files: 1, unchanged: 216 });
  expect(await nano('get', 'Studio:up/tree', copy)).toMatchObject({ files: 1, unchanged: 216 });
  expect(await nano('ls', 'studio:up/tree/large')).toEqual([
    { name: 'large', type: 'file', size: 800_000, modified: '2001-09-09T01:46:40.000Z' },
  ]);
  expect((await run(home, ['ls', 'Studio:up/tree/names'])).stdout).toContain('line\\u000abreak');
  expect((await run(home, ['get', 'Studio:up/tree/names/latin1-\ufffd.txt', '-'])).stdout).toBe('content 13');
});

test('what is no file is left out, and named', async () => {
  const outside = writeTree(scratch.folder(), { secret: 'secret' });
  const tree = {
    a: 'a',
    inside: { link: 'a' },
    out: { link: outside },
    dangling: { link: 'x' },
    loop: { link: '.' },
  };
  const source = writeTree(inDrive('odd'), tree);
  execFileSync('mkfifo', [path.join(source, 'pipe')]);
  const copy = scratch.folder();
  for (const args of [
    ['get', 'Studio:odd', copy],
    ['put', source, 'Studio:odd-copy'],
  ]) {
    const { code, stderr } = await run(home, args);
    expect([code, stderr.match(/(?<=^Left out )\w+/gm)?.sort()]).toEqual([
      0,
      ['dangling', 'loop', 'out', 'pipe'],
    ]);
  }
  for (const result of [copy, inDrive('odd-copy')]) expect(readTree(result)).toEqual({ a: 'a', inside: 'a' });
});

test('two names that look alike both survive a put', async () => {
  const source = writeTree(scratch.folder(), { 'é.txt': 'composed', 'e\u0301.txt': 'decomposed' });
  await nano('put', source, 'Studio:twins');
  expect(Object.values(readTree(inDrive('twins'))).sort()).toEqual(['composed', 'decomposed']);
});

test('two names that look alike each give their own content', async () => {
  const twins = { 'é.txt': 'composed', 'e\u0301.txt': 'decomposed' };
  writeTree(inDrive('pair'), twins);
  const copy = scratch.folder();
  const [, second] = await Promise.all([
    nano('get', 'Studio:pair', copy),
    run(home, ['get', 'Studio:pair/e\u0301.txt', '-']),
  ]);
  expect([readTree(copy), second.stdout]).toEqual([twins, 'decomposed']);
});

test('a ~ that no shell has replaced is the home folder', async () => {
  const user = writeTree(scratch.folder(), { note: 'mine', state: { link: home } });
  const options = { env: { HOME: user }, cwd: scratch.folder() };
  await runJson('~/state', ['put', '~/note', 'Studio:tilde'], options);
  await runJson(home, ['get', 'Studio:tilde', '~/back/'], options);
  expect([readTree(user)['back/tilde'], readTree(options.cwd)]).toEqual(['mine', {}]);
});

test('a drive that has vanished is unreachable, and nothing is written in its place', async () => {
  const folder = writeTree(scratch.folder(), { 'disk/a': 'a', mine: 'mine' });
  const [disk, mine] = [path.join(folder, 'disk'), path.join(folder, 'mine')];
  await shareFolder(stack.owner.client, stack.agent, { folder: disk, name: 'Disk', links: false });
  await nano('mkdir', 'Disk:seen');
  fs.renameSync(disk, `${disk}.away`);
  fs.mkdirSync(disk);
  const commands = [
    ['ls', 'Disk:'],
    ['get', 'Disk:a', mine],
    ['put', mine, 'Disk:b'],
  ];
  await Promise.all(commands.map((args) => expectFailure(args, /unreachable/)));
  expect([fs.readdirSync(disk), fs.readFileSync(mine, 'utf8')]).toEqual([[], 'mine']);
});

test('get never writes through a link in its target', async () => {
  const outside = writeTree(scratch.folder(), { file: 'mine' });
  writeTree(inDrive('trap'), { 'folder/file': 'theirs', file: 'theirs', other: 'other' });
  const target = writeTree(scratch.folder(), {
    folder: { link: outside },
    file: { link: path.join(outside, 'file') },
  });
  expect((await run(home, ['get', 'Studio:trap', target])).code).toBe(1);
  expect(readTree(outside)).toEqual({ file: 'mine' });
  expect(readTree(target)).toEqual({ folder: { link: outside }, file: 'theirs', other: 'other' });
});

test('mkdir, cp, mv and rm work as in a shell, and restore undoes them', async () => {
  const other = scratch.folder();
  await shareFolder(stack.owner.client, stack.agent, { folder: other, name: 'Re: plans', links: false });
  writeTree(inDrive('sh'), { a: 'a', b: 'b', 'd/c': 'c', 'into/d/kept': 'kept' });
  await nano('mkdir', '-p', 'Studio:sh/x/y', 'Studio:sh/d');
  await nano('cp', '-r', 'Studio:sh/a', 'Studio:sh/d', 'Studio:sh/into');
  await nano('mv', 'Studio:sh/a', 'Studio:sh/b');
  await nano('mv', 'Studio:sh/d', 'Re: plans:');
  await nano('rm', '-rf', 'Studio:sh/x', 'Studio:sh/missing');
  expect(readTree(inDrive('sh'))).toEqual({ b: 'a', 'into/a': 'a', 'into/d/c': 'c', 'into/d/kept': 'kept' });
  expect(readTree(other)).toEqual({ 'd/c': 'c' });

  expect(await nano('trash', 'Studio:sh')).toMatchObject([
    { path: 'sh/x' },
    { path: 'sh/d' },
    { path: 'sh/b', reason: 'replaced' },
  ]);
  expect(await nano('restore', 'Studio:sh/b')).toEqual({ path: 'sh/b (2)', outcome: 'kept-both' });
  expect(fs.readFileSync(inDrive('sh/b (2)'), 'utf8')).toBe('b');
});

test('mv between two rooms that show one folder deletes nothing', async () => {
  await shareFolder(stack.owner.client, stack.agent, { folder: stack.folder, name: 'Twin', links: false });
  writeTree(inDrive('same'), { a: 'a', 'd/b': 'b' });
  await expectFailure(['mv', 'Studio:same/a', 'Twin:same'], /stays too/);
  await expectFailure(['mv', 'Studio:same/d', 'Twin:same/d/inner'], /stays too/);
  expect(readTree(inDrive('same'))).toEqual({ a: 'a', 'd/b': 'b', 'd/inner/b': 'b' });
});

test('each mistake gets one clear line', async () => {
  const outside = writeTree(scratch.folder(), { secret: 'secret' });
  writeTree(inDrive('bad'), { 'folder/a': 'a', out: { link: path.join(outside, 'secret') } });
  const local = path.join(scratch.folder(), 'copy');
  await Promise.all([
    expectFailure(['get', 'Studio:bad/missing', local], /“bad\/missing” does not exist/),
    expectFailure(
      ['get', 'Studio:bad/out', local],
      /“bad\/out” does not exist, or is a link that leads nowhere/,
    ),
    expectFailure(['ls', 'Studio:bad/../..'], /“\.\.” cannot be/),
    expectFailure(['ls', 'Nowhere:'], /Nowhere/),
    expectFailure(['put', local, 'Studio:x'], /copy” does not exist/),
    expectFailure(['put', path.join(outside, 'secret'), `Studio:${'x'.repeat(256)}`], /limit is 255 bytes/),
    expectFailure(['rm', 'Studio:bad/folder'], /is a folder\. Add -r/),
    expectFailure(['mkdir', 'Studio:bad/folder'], /already exists/),
  ]);
  expect(fs.existsSync(local)).toBe(false);
  await stack.agent.stop();
  await expectFailure(['ls', 'Studio:'], /offline/);
});
