import {
  appendFileSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { retry } from '../../common/async/retry.ts';
import { CHUNK_BYTES, chunkCount, recordBytes } from '../../common/content/layout.ts';
import { MAX_INLINE_BYTES } from '../../common/content/messages.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';
import { drain, fingerprint, MIB, noise, settled, writeNoise } from './support.ts';

const scratch = new Scratch();
const files: Record<string, Uint8Array> = {};
let stack: Stack;

const open = (name: string) => stack.owner.client.content.open(stack.room, name);
const download = async (name: string) => fingerprint(await (await open(name)).bytes());
const statistics = () => stack.relay.relay.content.statistics;
const cacheFolder = () => path.join(stack.relay.config.dataDir, 'cache');
const onTheWire = (name: string) => recordBytes(files[name]!.length, 0, chunkCount(files[name]!.length));

async function fromAgentDuring(work: () => Promise<unknown>) {
  const before = statistics().fromAgents;
  await work();
  await stack.relay.relay.content.cache.settle();
  return statistics().fromAgents - before;
}

beforeAll(async () => {
  const folder = scratch.folder();
  const sizes = {
    cached: 3 * MIB + 5,
    shared: 6 * MIB,
    damaged: 2 * MIB,
    large: 40 * MIB,
    ranges: 2 * MIB + 77,
  };
  for (const [name, size] of Object.entries(sizes)) files[name] = writeNoise(folder, name, size);
  stack = await startStack(scratch, { folder, settings: { cache_size_mb: 16 } });
  await settled(folder, 'ranges');
});
afterAll(() => scratch.dispose());

test.each([0, 1, MAX_INLINE_BYTES, MAX_INLINE_BYTES + 1, CHUNK_BYTES, CHUNK_BYTES + 1, 13 * CHUNK_BYTES])(
  'a file of %i bytes arrives whole',
  async (size) => {
    const bytes = writeNoise(stack.folder, `size ${size}`, size);
    expect(await download(`size ${size}`)).toBe(fingerprint(bytes));
  },
);

test('any range gives exactly its bytes', async () => {
  const file = await open('ranges');
  const nearBoundary = fc
    .tuple(fc.nat(9), fc.integer({ min: -2, max: 2 }))
    .map(([chunk, by]) => Math.max(0, chunk * CHUNK_BYTES + by));
  const position = fc.oneof(fc.nat(file.size), nearBoundary);
  await fc.assert(
    fc.asyncProperty(position, position, async (one, other) => {
      const [start, end] = [Math.min(one, other), Math.max(one, other)];
      const { bytes, error } = await drain(file.read({ start, end }));
      expect([fingerprint(bytes), error]).toEqual([
        fingerprint(files.ranges!.subarray(start, end)),
        undefined,
      ]);
    }),
    { numRuns: 25 },
  );
  expect((await drain(file.read({ start: -1 }))).error).toMatchObject({ code: 'invalid-input' });
});

test('the end of a file over 4 GiB is read without the rest', async () => {
  const file = path.join(stack.folder, 'sparse');
  writeFileSync(file, '');
  truncateSync(file, 5 * 2 ** 30);
  appendFileSync(file, 'the end');
  const fetched = await fromAgentDuring(async () => {
    const { bytes } = await drain((await open('sparse')).read({ start: 5 * 2 ** 30 - 1 }));
    expect(bytes.toString()).toBe('\0the end');
  });
  rmSync(file);
  expect(fetched).toBeLessThan(2 * CHUNK_BYTES);
});

test('a missing file and a folder each say so', async () => {
  await expect(open('nothing')).rejects.toMatchObject({ code: 'not-found' });
  await expect(open('')).rejects.toMatchObject({ code: 'not-a-file' });
});

describe("the relay's cache", () => {
  test('serves a second download, also after a restart, and nothing once the agent is gone', async () => {
    const again = async () => expect(await download('cached')).toBe(fingerprint(files.cached!));
    expect(await fromAgentDuring(again)).toBe(onTheWire('cached'));
    expect(await fromAgentDuring(again)).toBe(0);

    await stack.relay.stop();
    await stack.relay.start();
    for (const { connection } of [stack.agent.agent, stack.owner.client])
      await retry(() => connection.ready());
    expect(await fromAgentDuring(again)).toBe(0);

    const opened = await open('cached');
    await stack.agent.stop();
    await expect.poll(() => stack.relay.relay.peers.of(stack.agent.id)).toEqual([]);
    await expect(opened.bytes({ attempts: 1 })).rejects.toMatchObject({ code: 'agent-offline' });
    await expect(open('cached')).rejects.toMatchObject({ code: 'agent-offline' });
    await stack.agent.start();
    expect(await fromAgentDuring(again)).toBe(0);
  });

  test('asks the agent once, however many wait', async () => {
    const fetched = await fromAgentDuring(async () => {
      const results = await Promise.all(Array.from({ length: 6 }, () => download('shared')));
      expect(new Set(results)).toEqual(new Set([fingerprint(files.shared!)]));
    });
    expect(fetched).toBe(onTheWire('shared'));
  });

  test('keeps nothing of a file that has just changed', async () => {
    const bytes = writeNoise(stack.folder, 'fresh', MIB);
    const justAfter = Math.ceil(statSync(path.join(stack.folder, 'fresh')).ctimeMs) + 1900;
    const clock = vi.spyOn(Date, 'now').mockReturnValue(justAfter);
    const opened = await open('fresh').finally(() => clock.mockRestore());
    const before = readdirSync(cacheFolder());
    await fromAgentDuring(async () => expect(fingerprint(await opened.bytes())).toBe(fingerprint(bytes)));
    expect(readdirSync(cacheFolder())).toEqual(before);
  });

  test('replaces files that are flipped, cut, swapped or deleted', async () => {
    const before = new Set(readdirSync(cacheFolder()));
    await fromAgentDuring(() => download('damaged'));
    const added = readdirSync(cacheFolder()).filter((name) => !before.has(name));
    const [flipped, cut, swapped, deleted, other] = added.map((name) => path.join(cacheFolder(), name));
    writeFileSync(
      flipped!,
      readFileSync(flipped!).map((byte, index) => (index === 1000 ? byte ^ 1 : byte)),
    );
    truncateSync(cut!, 100);
    writeFileSync(swapped!, readFileSync(other!));
    rmSync(deleted!);
    const again = async () => expect(await download('damaged')).toBe(fingerprint(files.damaged!));
    expect(await fromAgentDuring(again)).toBe(recordBytes(2 * MIB, 0, 4));
    expect(await fromAgentDuring(again)).toBe(0);
  });

  test('stays under its cap while a larger file passes', async () => {
    await fromAgentDuring(async () => expect(await download('large')).toBe(fingerprint(files.large!)));
    const onDisk = readdirSync(cacheFolder()).map((name) => statSync(path.join(cacheFolder(), name)).size);
    expect(onDisk.reduce((sum, size) => sum + size)).toBe(statistics().cached);
    expect(statistics().cached).toBeLessThanOrEqual(16 * MIB);
    expect(statistics().cached).toBeGreaterThan(15 * MIB);
  });

  test('is not needed: downloads go on when it cannot be written', async () => {
    rmSync(cacheFolder(), { recursive: true });
    writeFileSync(cacheFolder(), 'not a folder');
    expect(await download('shared')).toBe(fingerprint(files.shared!));
    rmSync(cacheFolder());
  });
});

test('a reader who stops holds up nobody, and draws little from the agent', async () => {
  const bytes = writeNoise(stack.folder, 'stalled', 40 * MIB);
  const stalled = (await open('stalled')).read();
  const before = statistics().fromAgents;
  const { value: first } = await stalled.next();
  expect(await download('ranges')).toBe(fingerprint(files.ranges!));
  expect(statistics().fromAgents - before - onTheWire('ranges')).toBeLessThan(4 * MIB);
  expect(fingerprint(Buffer.concat([first, (await drain(stalled)).bytes]))).toBe(fingerprint(bytes));
});

test('a file that is overwritten in mid-download gives stale, even with its size and time kept', async () => {
  const file = path.join(stack.folder, 'changing');
  const old = writeNoise(stack.folder, 'changing', 12 * MIB);
  utimesSync(file, 1000, 1000);
  const opened = await open('changing');
  const { bytes, error } = await drain(opened.read(), (pieces) => {
    if (pieces !== 1) return;
    writeFileSync(file, noise(old.length, 'new'), { flag: 'r+' });
    utimesSync(file, 1000, 1000);
  });
  expect(error).toMatchObject({ code: 'stale' });
  expect(fingerprint(bytes)).toBe(fingerprint(old.subarray(0, bytes.length)));
  expect(await download('changing')).toBe(fingerprint(noise(old.length, 'new')));
});

test('a download goes on over a restart of the relay and one of the agent', async () => {
  const { bytes, error } = await drain((await open('large')).read(), async (pieces) => {
    const part = { 2: stack.relay, 60: stack.agent }[pieces];
    await part?.stop();
    await part?.start();
  });
  expect([fingerprint(bytes), error]).toEqual([fingerprint(files.large!), undefined]);
});

test('cancelling ends a download', async () => {
  const cancel = new AbortController();
  const { bytes, error } = await drain((await open('large')).read({ signal: cancel.signal }), () =>
    cancel.abort(),
  );
  expect([bytes.length, error]).toMatchObject([CHUNK_BYTES, { code: 'cancelled' }]);
});

test('derived content of any size is served, and only thumbnails are cached', async () => {
  const { client } = stack.owner;
  stack.agent.agent.content.serveDerived('noise', async ({ file, size }) => noise(size!, file.path));
  await stack.relay.relay.content.cache.settle();
  const cached = statistics().cached;
  for (const size of [10, MIB]) {
    const opened = await client.content.open(stack.room, 'ranges', { derived: { kind: 'noise', size } });
    expect(fingerprint(await opened.bytes())).toBe(fingerprint(noise(size, 'ranges')));
  }
  expect(statistics().cached).toBe(cached);
  await expect(
    client.content.open(stack.room, 'ranges', { derived: { kind: 'song' } }),
  ).rejects.toMatchObject({
    code: 'unsupported',
  });
});

test('server_process_number sets how many threads seal', async () => {
  const { config, content } = stack.agent.agent;
  for (const [wanted, threads] of [
    [2, 2],
    [1, 0],
  ] as const) {
    await config.updateRemote((draft) => void (draft.server_process_number = wanted));
    const bytes = writeNoise(stack.folder, `threads ${wanted}`, 8 * MIB);
    expect(await download(`threads ${wanted}`)).toBe(fingerprint(bytes));
    expect(content.supplier.sealers.threadCount).toBe(threads);
  }
});
