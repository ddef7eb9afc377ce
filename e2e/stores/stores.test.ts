import { execFileSync } from 'node:child_process';
import { statfs, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { Level } from 'level';
import { afterEach, describe, expect, test } from 'vitest';
import { FileStore } from '../../agent/terminal/file-store.ts';
import { encode } from '../../common/encoding/cbor.ts';
import { type DiskSpace, LevelStore } from '../../common/store/level-store.ts';
import { MemoryStore } from '../../common/store/memory-store.ts';
import { EVERY_KEY, type Store } from '../../common/store/store.ts';
import { Scratch } from '../support/scratch.ts';
import { storeContract } from '../support/store-contract.ts';

const scratch = new Scratch();
afterEach(() => scratch.dispose());

async function openLevel(folder: string, format = 1, space: DiskSpace = () => statfs(folder)) {
  const store = await LevelStore.open(
    new Level(folder, { valueEncoding: 'view' }),
    format,
    'The sample',
    space,
  );
  scratch.defer(() => store.close());
  return store;
}

const openFile = (folder: string) => FileStore.open(path.join(folder, 'state.cbor'));
const put = (store: Store, key: string) => store.write([{ type: 'put', key, value: Uint8Array.of(7) }]);

describe.each([
  { name: 'memory', open: async () => new MemoryStore() },
  { name: 'LevelDB', open: openLevel },
  { name: 'file', open: openFile },
])('the $name store', ({ open }) => {
  test.each(Object.entries(storeContract))('%s', async (_, check) => {
    const store = await open(scratch.folder());
    await store.write((await store.entries(EVERY_KEY)).map(([key]) => ({ type: 'del', key })));
    await check(store);
  });
});

test.each([
  { name: 'LevelDB', open: openLevel },
  { name: 'file', open: openFile },
])('the $name store keeps its records when it is opened again', async ({ open }) => {
  const folder = scratch.folder();
  const store = await open(folder);
  await put(store, 'a');
  await store.close();
  expect([...(await (await open(folder)).get('a'))!]).toEqual([7]);
});

describe('LevelDB', () => {
  test('says when another process has it', async () => {
    const folder = scratch.folder();
    await openLevel(folder);
    await expect(openLevel(folder)).rejects.toThrow('The sample is in use');
  });

  test('refuses a newer format', async () => {
    const folder = scratch.folder();
    await (await openLevel(folder, 2)).close();
    await expect(openLevel(folder, 1)).rejects.toMatchObject({ code: 'version-mismatch' });
  });

  test.runIf(process.platform === 'linux')(
    'reads on a full disk, and keeps what it writes once there is room again',
    async () => {
      // A limit on file sizes cuts a write short as a full disk does, and also sends a signal.
      const disk = { bavail: Infinity, bsize: 1 };
      const limitFiles = (bytes: number | 'unlimited') => {
        execFileSync('prlimit', [`--pid=${process.pid}`, `--fsize=${bytes}:`]);
        disk.bavail = bytes === 'unlimited' ? Infinity : 0;
      };
      process.on('SIGXFSZ', () => undefined);
      const folder = scratch.folder();
      const store = await openLevel(folder, 1, async () => disk);
      await put(store, 'before');
      limitFiles(100_000);
      try {
        const tooLarge = store.write([{ type: 'put', key: 'cut', value: new Uint8Array(200_000) }]);
        await expect(tooLarge).rejects.toThrow();
        await expect(put(store, 'refused')).rejects.toThrow();
        expect(await store.get('before')).toBeDefined();
      } finally {
        limitFiles('unlimited');
      }
      await Promise.all([put(store, 'after'), store.get('before'), put(store, 'later')]);
      await store.close();
      const rows = await (await openLevel(folder)).entries({ gte: 'a', lt: 'm' });
      expect(rows.map(([key]) => key)).toEqual(expect.arrayContaining(['after', 'before', 'later']));
    },
  );

  test('says when it is damaged', async () => {
    const folder = scratch.folder();
    await (await openLevel(folder)).close();
    await writeFile(path.join(folder, 'CURRENT'), 'rubbish');
    await expect(openLevel(folder)).rejects.toMatchObject({ code: 'corrupt' });
  });
});

describe('the file store', () => {
  test('keeps the writes of two commands that run at once', async () => {
    const folder = scratch.folder();
    const [one, other] = [await openFile(folder), await openFile(folder)];
    await Promise.all([put(one, 'a'), put(other, 'b'), put(one, 'c')]);
    const rows = await (await openFile(folder)).entries(EVERY_KEY);
    expect(rows.map(([key]) => key)).toEqual(['a', 'b', 'c']);
  });

  test.each([
    ['newer Nano', encode({ format: 2 })],
    ['damaged', Uint8Array.of(0xa2, 0x66)],
  ])('names a file that it cannot read: %s', async (reason, content) => {
    const folder = scratch.folder();
    await writeFile(path.join(folder, 'state.cbor'), content);
    await expect(openFile(folder)).rejects.toThrow(new RegExp(`state.cbor.*${reason}`));
  });
});
