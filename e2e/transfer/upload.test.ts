import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { Upload as TemporaryFile } from '../../agent/drive/writes/upload.ts';
import { deferred } from '../../common/async/deferred.ts';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { CHUNK_BYTES } from '../../common/content/layout.ts';
import type { UploadOptions } from '../../common/content/upload.ts';
import type { UploadSource } from '../../common/content/upload-source.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { NanoError } from '../../common/errors.ts';
import { openLink } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';
import { fingerprint, fingerprintOnDisk, MIB, noise, watchAccessLog, writeNoise } from './support.ts';

const scratch = new Scratch();
let stack: Stack;

const upload = (name: string, source: UploadSource, options?: UploadOptions, client = stack.owner.client) =>
  client.content.upload(stack.room, name, source, options);
const onDisk = (name: string) => fingerprintOnDisk(stack.folder, name);
const named = (prefix: string) => readdirSync(stack.folder).filter((name) => name.startsWith(prefix));

/** Sends a part, and leaves the upload to be resumed. */
async function pause(name: string, bytes: Uint8Array, uploadId: string, client?: PeerClient) {
  const stop = new AbortController();
  const onProgress = (sent: number) => sent > 0 && stop.abort();
  await expect(
    upload(name, bytes, { uploadId, onProgress, signal: stop.signal }, client),
  ).rejects.toMatchObject({
    code: 'cancelled',
  });
}

/** Resolves to where it began. */
async function resume(name: string, bytes: Uint8Array, uploadId: string) {
  const progress: number[] = [];
  await upload(name, bytes, { uploadId, onProgress: (sent) => progress.push(sent) });
  expect(onDisk(name)).toBe(fingerprint(bytes));
  expect(progress.at(-1)).toBe(bytes.length);
  return progress[0];
}

beforeAll(async () => void (stack = await startStack(scratch)));
afterEach(() => void vi.restoreAllMocks());
afterAll(() => scratch.dispose());

test.each([0, 1, CHUNK_BYTES, CHUNK_BYTES + 1, 3 * CHUNK_BYTES, 10 * CHUNK_BYTES + 9])(
  'a file of %i bytes arrives whole, with its time',
  async (size) => {
    const bytes = noise(size, size);
    expect(await upload(`size ${size}`, bytes, { modified: 1_500_000_000_123 })).toMatchObject({
      outcome: 'created',
    });
    expect(onDisk(`size ${size}`)).toBe(fingerprint(bytes));
    expect(Math.floor(statSync(path.join(stack.folder, `size ${size}`)).mtimeMs)).toBe(1_500_000_000_123);
  },
);

test('a small file takes one request each way', async () => {
  await upload('warm', noise(1, 1));
  const log = watchAccessLog(stack.agent.agent);
  await upload('small', noise(100_000, 1));
  await (await stack.owner.client.content.open(stack.room, 'small')).bytes();
  expect(log.map(({ operation }) => operation)).toEqual(['content.put', 'content.head']);
  expect(stack.relay.relay.content.statistics.toReaders).toBe(0);
});

test('takes a Blob or a random-access source, and refuses one that has shrunk', async () => {
  const bytes = noise(MIB + 3, 'sources');
  await upload('blob', new Blob([bytes]));
  const readInto = async (target: Uint8Array, position: number) =>
    Buffer.from(bytes).copy(target, 0, position);
  await upload('random access', { size: bytes.length, readInto });
  expect([onDisk('blob'), onDisk('random access')]).toEqual([fingerprint(bytes), fingerprint(bytes)]);
  await expect(upload('shrunk', { size: 2 * MIB, readInto })).rejects.toMatchObject({ code: 'unreadable' });
  expect(named('shrunk')).toEqual([]);
});

test('many at once, small and large, all arrive', async () => {
  const files = Array.from({ length: 150 }, (_, index) => noise(index % 10 === 0 ? MIB : 2000, index));
  await Promise.all(files.map((bytes, index) => upload(`many/${index}`, bytes)));
  expect(files.map((_, index) => onDisk(`many/${index}`))).toEqual(files.map(fingerprint));
});

test('a clash is settled before any chunk is sent', async () => {
  const old = writeNoise(stack.folder, 'taken', 10);
  const readInto = vi.fn();
  expect(await upload('taken', { size: MIB, readInto }, { onClash: 'skip' })).toMatchObject({
    outcome: 'skipped',
  });
  await expect(upload('taken', { size: MIB, readInto }, { onClash: 'fail' })).rejects.toMatchObject({
    code: 'already-exists',
  });
  expect(readInto).not.toHaveBeenCalled();
  expect(await upload('taken', noise(MIB, 1), { expected: 'an older one' })).toMatchObject({
    outcome: 'conflict',
  });
  expect(onDisk('taken')).toBe(fingerprint(old));
});

test.each([10, MIB])(
  'a finished upload of %i bytes is not made twice, unless its content differs',
  async (size) => {
    const options = { uploadId: randomId(), onClash: 'keep-both' } as const;
    const again = () => upload(`once ${size}.bin`, noise(size, 1), options);
    expect(await again()).toEqual(await again());
    expect(named(`once ${size}.`).length + named(`once ${size} `).length).toBe(1);
    rmSync(path.join(stack.folder, `once ${size}.bin`));
    await again();
    expect(named(`once ${size}.`)).toEqual([]);
    await upload(`once ${size}.bin`, noise(size, 2), options);
    expect(onDisk(`once ${size}.bin`)).toBe(fingerprint(noise(size, 2)));
  },
);

describe('a cut upload', () => {
  const bytes = noise(12 * MIB, 'cut');

  test('leaves the old file alone, and resumes after a restart of the agent', async () => {
    const [old, uploadId] = [writeNoise(stack.folder, 'paused', 10), randomId()];
    await pause('paused', bytes, uploadId);
    expect(onDisk('paused')).toBe(fingerprint(old));
    await stack.agent.stop();
    await stack.agent.start();
    expect(await resume('paused', bytes, uploadId)).toBeGreaterThan(0);
  });

  test('starts over if the file has changed in the part that was sent', async () => {
    const uploadId = randomId();
    await pause('edited', bytes, uploadId);
    await resume('edited', Buffer.concat([Buffer.from('x'), bytes.subarray(1)]), uploadId);
  });

  test('starts over once it is discarded', async () => {
    const uploadId = randomId();
    await pause('discarded', bytes, uploadId);
    await stack.owner.client.content.discardUpload(stack.room, uploadId);
    expect(await resume('discarded', bytes, uploadId)).toBe(0);
  });

  test('goes on by itself over a restart of the relay', async () => {
    let restarted: Promise<void> | undefined;
    const onProgress = (sent: number) =>
      sent > 0 && (restarted ??= stack.relay.stop().then(stack.relay.start));
    await upload('restarted', bytes, { onProgress });
    await restarted;
    expect(onDisk('restarted')).toBe(fingerprint(bytes));
  });

  test('says so when the disk is full, and resumes when there is room', async () => {
    const [uploadId, { write }] = [randomId(), TemporaryFile.prototype];
    const full = vi.spyOn(TemporaryFile.prototype, 'write').mockImplementation(async function (
      this: TemporaryFile,
      chunk,
      position,
    ) {
      if (position >= 6 * MIB) throw new NanoError('disk-full', 'No room for "full".');
      return write.call(this, chunk, position);
    });
    await expect(upload('full', bytes, { uploadId })).rejects.toMatchObject({ code: 'disk-full' });
    expect(existsSync(path.join(stack.folder, 'full'))).toBe(false);
    full.mockRestore();
    expect(await resume('full', bytes, uploadId)).toBe(6 * MIB);
  });
});

describe('an upload-only link', () => {
  async function guest(uploadLimit: number) {
    const { url } = await stack.owner.client.links.create(stack.room, {
      kind: 'upload',
      path: '',
      uploadLimit,
    });
    return (await openLink(scratch, url)).client;
  }

  test('holds to its cap over small, large and simultaneous uploads, and a restart', async () => {
    const client = await guest(2 * MIB + 100);
    const outcomes = await Promise.allSettled(
      [1, 2, 3].map((n) => upload(`gift ${n}`, noise(MIB, n), {}, client)),
    );
    expect(outcomes.filter(({ status }) => status === 'fulfilled')).toHaveLength(2);
    await stack.agent.stop();
    await stack.agent.start();
    await expect(upload('gift 4', noise(101, 4), {}, client)).rejects.toMatchObject({
      code: 'limit-exceeded',
    });
    await upload('gift 5', noise(100, 5), {}, client);
    expect(named('gift')).toHaveLength(3);
    await expect(client.content.open(stack.room, 'gift 5')).rejects.toMatchObject({ code: 'not-permitted' });
  });

  test('gets back what an abandoned upload had reserved', async () => {
    const client = await guest(13 * MIB);
    const bytes = noise(12 * MIB, 'abandoned');
    await pause('abandoned', bytes, randomId(), client);
    await stack.agent.stop();
    await stack.agent.start();
    await upload('abandoned', bytes, {}, client);
    expect(onDisk('abandoned')).toBe(fingerprint(bytes));
  });

  test('does not take an upload for abandoned while it waits to resume', async () => {
    const client = await guest(13 * MIB);
    const [bytes, uploadId] = [noise(12 * MIB, 'returning'), randomId()];
    await pause('returning', bytes, uploadId, client);
    await stack.agent.stop();
    await stack.agent.start();

    const { queue } = stack.agent.agent.content.uploads.sessions;
    const [waiting, fileIsFree] = [deferred<void>(), deferred<void>()];
    vi.spyOn(queue, 'run').mockImplementationOnce((id, task) => {
      waiting.resolve();
      void queue.run(id, () => fileIsFree.promise);
      return queue.run(id, task);
    });
    const resumed = upload('returning', bytes, { uploadId }, client);
    await waiting.promise;
    await expect(upload('rival', bytes, {}, client)).rejects.toMatchObject({ code: 'limit-exceeded' });
    fileIsFree.resolve();
    await resumed;
    expect(onDisk('returning')).toBe(fingerprint(bytes));
  });
});
