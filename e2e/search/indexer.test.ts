import {
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { hasPublicData } from '../support/public-data.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';
import { richText, wordFile } from './support/office-files.ts';
import { copyPublicDocuments, found, indexed, indexStatus, PATIENT } from './support/searching.ts';
import { writeFiles } from '../support/write-files.ts';

const NEEDS_TIKA = /^(doc|xls|ppt|rtf|eml|msg)$/;

const scratch = new Scratch();
let stack: Stack;
const at = (name: string) => path.join(stack.folder, name);
const eventually = (query: string) => expect.poll(() => found(stack, query));

beforeAll(async () => {
  const folder = path.join(scratch.folder(), 'drive');
  writeFiles(folder, { 'first.txt': 'albatross' });
  stack = await startStack(scratch, { folder });
  await indexed(stack, { files: 1, engine: 'lunr' });
});
afterAll(() => scratch.dispose());

test('follows files that are saved, changed, renamed and deleted on the disk', async () => {
  writeFiles(stack.folder, { 'notes/new.txt': 'buzzard' });
  await eventually('buzzard').toEqual(['notes/new.txt']);

  // The same size and modification time, as a tool that keeps times leaves them.
  const { mtime } = statSync(at('notes/new.txt'));
  writeFileSync(at('notes/new.txt'), 'condors');
  utimesSync(at('notes/new.txt'), mtime, mtime);
  await eventually('+condor -buzzard').toEqual(['notes/new.txt']);

  renameSync(at('notes'), at('papers'));
  await eventually('condor').toEqual(['papers/new.txt']);
  const { hits } = await stack.owner.client.search.query({ query: 'papers notes', folders: true });
  expect(hits).toMatchObject([{ path: 'papers', type: 'folder', reason: 'name' }]);

  rmSync(at('papers'), { recursive: true });
  await indexed(stack, { files: 1 });
  expect(await found(stack, 'condor new')).toEqual([]);
});

test('finds an upload, and nothing in the trash', async () => {
  const { client } = stack.owner;
  await client.content.upload(stack.room, 'sent.docx', wordFile('dunlin'));
  await eventually('dunlin').toEqual(['sent.docx']);
  expect(await client.search.textOf(stack.room, 'sent.docx')).toMatchObject({ text: 'dunlin', cut: false });
  await client.drives.remove(stack.room, 'sent.docx');
  await indexed(stack, { files: 1 });
  expect(await found(stack, 'dunlin')).toEqual([]);
});

test.skipIf(process.platform !== 'linux')(
  'finds whatever name a disk can hold, and follows no link',
  async () => {
    const names = [
      '100% done.txt',
      'notes.',
      '<b>x',
      'line\nbreak',
      'back\\slash',
      '[a]{b,c}*',
      '.hidden',
      'é',
      'e\u0301',
    ];
    const folder = path.join(scratch.folder(), 'odd');
    const outside = scratch.folder();
    writeFiles(outside, { 'secret.txt': 'egret' });
    writeFiles(folder, Object.fromEntries(names.map((name) => [`(${name})/${name}`, 'egret'])));
    writeFileSync(Buffer.concat([Buffer.from(`${folder}/`), Buffer.from([0xff])]), 'egret');
    for (const [name, target] of Object.entries({
      out: outside,
      file: `${outside}/secret.txt`,
      loop: '.',
      dangling: 'none',
    })) {
      symlinkSync(target, path.join(folder, name));
    }
    renameSync(folder, at('odd'));
    await indexed(stack, { files: names.length + 6 });
    expect(await found(stack, 'egret')).toEqual(
      [...names.map((name) => `odd/(${name})/${name}`), 'odd/\0ff'].sort(),
    );
    expect(await found(stack, 'dangling secret')).toEqual(['odd/dangling']);
  },
);

test('reads text in common encodings', async () => {
  const sentence = 'Der Falke fliegt über München und die schönen Täler';
  writeFiles(at('encodings'), {
    'utf16.txt': Buffer.from(`\ufeff${sentence}`, 'utf16le'),
    'bare16.txt': Buffer.from(sentence, 'utf16le').swap16(),
    'latin.txt': Buffer.from(sentence, 'latin1'),
    'gbk.txt': Buffer.from(
      'ced2c3c7c3f7ccecc8a5b1b1bea9b4f3d1a7b2ceb9dba3acc8bbbaf3bbd8bcd2b3d4b7b9a1a3',
      'hex',
    ),
    'empty.txt': '',
    'escaped.json': String.raw`{"city": "in\nM\u00fcnchen"}`,
    'colours.log': 'a \u001b[32mgoldfinch\u001b[0m',
  });
  await eventually('München').toEqual([
    'encodings/bare16.txt',
    'encodings/escaped.json',
    'encodings/latin.txt',
    'encodings/utf16.txt',
  ]);
  await eventually('北京 empty goldfinch').toEqual([
    'encodings/colours.log',
    'encodings/empty.txt',
    'encodings/gbk.txt',
  ]);
});

test.skipIf(!hasPublicData)(
  'every word finds its public document, in the formats that need no Tika',
  async () => {
    const { files } = await indexStatus(stack);
    const documents = copyPublicDocuments(at('public'));
    await indexed(stack, { files: files + documents.length });
    for (const { file, format, words } of documents) {
      // One word of the archive is in a file that only Tika reads.
      const readable = NEEDS_TIKA.test(format)
        ? []
        : words.filter((word) => format !== 'zip' || word === 'incubation');
      for (const word of [...readable, `"${file}"`])
        expect.soft(await found(stack, word), word).toContain(`public/${file}`);
    }
  },
);

test('a file that cannot be read is found by name, and its preview says why', async () => {
  writeFiles(stack.folder, {
    'gannet.docx': wordFile('lost').subarray(0, 300),
    'gannet.rtf': richText('lost'),
  });
  await eventually('gannet').toEqual(['gannet.docx', 'gannet.rtf']);
  const textOf = (name: string) => stack.owner.client.search.textOf(stack.room, name);
  await expect(textOf('gannet.docx')).rejects.toMatchObject({
    code: 'unreadable',
    message: expect.stringContaining('is damaged'),
  });
  await expect(textOf('gannet.rtf')).rejects.toMatchObject({
    code: 'unsupported',
    message: expect.stringContaining('Java'),
  });
});

test('a text of the full length, all of different words, fits in the indexer’s memory', async () => {
  const codes = Array.from({ length: 299_000 }, (_, number) => (50_000 + number).toString(36));
  writeFiles(stack.folder, { 'codes.txt': `${codes.join(' ')} goshawk` });
  await expect.poll(() => found(stack, 'goshawk'), PATIENT).toEqual(['codes.txt']);
  rmSync(at('codes.txt'));
  await eventually('goshawk').toEqual([]);
});

test('killing the indexer in mid-index loses nothing, and hits come in pages', async () => {
  await indexed(stack);
  const { files } = await indexStatus(stack);
  const names = Array.from({ length: 180 }, (_, number) => `many/${number}.txt`);
  writeFiles(stack.folder, Object.fromEntries(names.map((name) => [name, 'heron '.repeat(500)])));
  await expect.poll(async () => (await indexStatus(stack)).files, { interval: 5 }).toBeGreaterThan(files);
  stack.agent.agent.search.indexer.supervised.kill();
  expect(await found(stack, 'albatross')).toEqual(['first.txt']);
  await indexed(stack, { files: files + names.length });
  expect(await found(stack, 'heron')).toEqual(names.sort());
  rmSync(at('many'), { recursive: true });
  await indexed(stack, { files });
});

test('an unplugged drive is still searchable, and catches up when it returns', async () => {
  const away = `${stack.folder}-away`;
  renameSync(stack.folder, away);
  mkdirSync(stack.folder);
  await expect.poll(async () => (await indexStatus(stack)).notes.join()).toContain('cannot be reached');
  await indexed(stack);
  expect(await found(stack, 'albatross')).toEqual(['first.txt']);

  writeFiles(away, { 'meanwhile.txt': 'ibis' });
  rmSync(stack.folder, { recursive: true });
  renameSync(away, stack.folder);
  await eventually('ibis').toEqual(['meanwhile.txt']);
});

test.for(['lunr', 'catalog'])('a damaged index (%s) is made again', async (part) => {
  await stack.agent.stop();
  const folder = path.join(stack.agent.agent.config.dataDir, 'search', part);
  for (const name of readdirSync(folder)) writeFileSync(path.join(folder, name), 'garbage');
  await stack.agent.start();
  await eventually('albatross').toEqual(['first.txt']);
});
