import { readdirSync, symlinkSync, utimesSync } from 'node:fs';
import fsPromises from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { pino } from 'pino';
import { afterEach, expect, test, vi } from 'vitest';
import { Scratch } from '../../e2e/support/scratch.ts';
import { CHECKSUM_BYTES, ChunkCache } from './chunk-cache.ts';

const RECORD = new Uint8Array(1000).fill(7);
const FILE_BYTES = RECORD.length + CHECKSUM_BYTES;
const RESERVE = 256 * 2 ** 20;

const scratch = new Scratch();
afterEach(() => (vi.useRealTimers(), scratch.dispose()));

async function openCache(files: number, folder = scratch.folder()) {
  const cache = new ChunkCache(folder, files * FILE_BYTES, pino({ level: 'silent' }));
  await cache.load();
  return {
    folder,
    read: (name: string) => cache.read(name, RECORD.length, new Uint8Array(FILE_BYTES)),
    async write(...names: string[]) {
      for (const name of names) await cache.write(name, RECORD);
    },
    names: () => cache.settle().then(() => readdirSync(folder)),
  };
}

/** Makes the cache look at the disk again. */
const aMinutePasses = () => vi.setSystemTime(Date.now() + 60_000);

test('drops the least recently used, and keeps nothing without a size', async () => {
  const [cache, none] = [await openCache(2), await openCache(0)];
  await cache.write('a', 'b');
  expect(await cache.read('a')).toEqual(RECORD);
  await cache.write('c');
  await none.write('a');
  expect([await cache.names(), await none.names()]).toEqual([['a', 'c'], []]);
});

test('keeps the newest when it starts again with a smaller size', async () => {
  const cache = await openCache(3);
  await cache.write('a', 'b', 'c');
  utimesSync(path.join(cache.folder, 'b'), 1, 1);
  expect(await (await openCache(2, cache.folder)).names()).toEqual(['a', 'c']);
});

test.runIf(process.platform === 'linux')(
  'leaves nothing of a write that met a full disk, and recovers',
  async () => {
    const cache = await openCache(5);
    symlinkSync('/dev/full', path.join(cache.folder, 'a'));
    await cache.write('a');
    expect([await cache.read('a'), await cache.names()]).toEqual([undefined, []]);
    aMinutePasses();
    await cache.write('a');
    expect(await cache.read('a')).toEqual(RECORD);
  },
);

test('gives way when the disk runs short', async () => {
  const cache = await openCache(5);
  await cache.write('a', 'b', 'c');
  const statfs = vi.spyOn(fsPromises, 'statfs');
  syncBuiltinESMExports();
  const withFree = (bavail: number) => statfs.mockResolvedValueOnce({ bavail, bsize: 1 } as never);
  aMinutePasses();
  withFree(RESERVE - 2 * FILE_BYTES);
  await cache.write('d');
  expect(await cache.names()).toEqual(['c', 'd']);
  aMinutePasses();
  withFree(0);
  await cache.write('e');
  expect(await cache.names()).toEqual([]);
});
