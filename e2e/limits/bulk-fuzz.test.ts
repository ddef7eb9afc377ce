import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { errorOf } from '../../common/connection/http-call.ts';
import type { RelayConnection } from '../../common/connection/relay-connection.ts';
import { CHUNK_BYTES, MAX_RUN_BYTES } from '../../common/content/layout.ts';
import {
  beginUpload,
  CHUNKS_PATH,
  DELIVERIES_PATH,
  type Parts,
  readHead,
  UPLOADS_PATH,
  type UploadTerms,
} from '../../common/content/messages.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { NanoError } from '../../common/errors.ts';
import { Scratch } from '../support/scratch.ts';
import { type DishonestStack, startDishonestStack } from '../support/stack.ts';
import { fingerprint, fingerprintOnDisk, noise, writeNoise } from '../transfer/support.ts';

// NANO_FUZZ_RUNS scales the number of inputs, and NANO_TEST_SEED picks others.
const RUNS = Number(process.env.NANO_FUZZ_RUNS ?? 6);
const SIZE = CHUNK_BYTES + 1000;

const scratch = new Scratch();
const untyped: unknown[] = [];
let stack: DishonestStack;
let client: PeerClient;

function noteIfUntyped(error: unknown) {
  if (!(error instanceof NanoError) || ['internal', 'timeout'].includes(error.code)) untyped.push(error);
}

beforeAll(async () => {
  stack = await startDishonestStack(scratch, {
    settings: { cache_size_mb: 0 },
    remote: { indexer_reserved_space: 1e9 },
  });
  client = stack.owner.client;
  for (const { log } of [stack.relay.relay, stack.agent.agent]) {
    vi.spyOn(log, 'error').mockImplementation((entry) => noteIfUntyped((entry as { err?: unknown }).err));
  }
});
afterEach(() => {
  stack.dishonest.behave();
  expect(untyped.splice(0)).toEqual([]);
});
afterAll(() => scratch.dispose());

/** Near either end of a body is where its framing is. */
const offset = fc.oneof(fc.integer({ min: -100, max: 100 }), fc.nat());
const damage = fc.record({
  kind: fc.constantFrom('flip', 'cut', 'drop', 'insert', 'repeat', 'noise'),
  offset,
});
type Damage = typeof damage extends fc.Arbitrary<infer T> ? T : never;

function damaged(body: Buffer, { kind, offset }: Damage) {
  const at = (offset + body.length) % body.length;
  const [before, after] = [body.subarray(0, at), body.subarray(at)];
  const pieces = {
    flip: [before, Uint8Array.of(~after[0]!), after.subarray(1)],
    cut: [before],
    drop: [before, after.subarray(1)],
    insert: [before, noise(1 + (at % 99), at), after],
    repeat: [body, after],
    noise: [noise(at, at)],
  };
  return Buffer.concat(pieces[kind]);
}

/** Runs `work` with the next body on a route damaged. */
async function withDamage(route: string, how: Damage, work: () => Promise<unknown>) {
  let isDone = false;
  const stop = stack.dishonest.interceptBodies((passing) => {
    if (isDone || !passing.path.includes(route) || passing.body.length === 0) return;
    passing.body = damaged(passing.body, how);
    isDone = true;
  });
  await work().catch(noteIfUntyped);
  stop();
  expect(isDone).toBe(true);
}

test('any address and body on a bulk route gets a value or a typed error, whoever sends it', async () => {
  writeNoise(stack.folder, 'known', SIZE);
  const { result, channel } = await client.channels.requestVia(stack.room, readHead, { path: 'known' });
  const terms = await client.channels.request(stack.room, beginUpload, {
    uploadId: randomId(),
    path: 'up',
    size: SIZE,
  });
  const [reading, writing] = [(result.content as Parts).ticket, (terms as UploadTerms).ticket];
  const odd = fc.oneof(
    fc.constantFrom(
      '-1',
      '1e3',
      '0x1',
      '1.5',
      '%',
      '%00',
      '%ff',
      '%2f',
      '__proto__',
      '9'.repeat(15),
      '9'.repeat(400),
    ),
    fc.string({ unit: 'grapheme', minLength: 1 }).map((text) => `x${encodeURIComponent(text)}`),
    fc.nat().map(String),
    fc.constantFrom(reading, writing, channel.id, randomId()),
  );
  const mostly = (...right: string[]) => fc.oneof({ arbitrary: fc.constantFrom(...right), weight: 3 }, odd);
  const body = fc.oneof(fc.nat(200), fc.constantFrom(1016, CHUNK_BYTES + 16, MAX_RUN_BYTES + 1));
  const request = fc.oneof(
    fc.tuple(
      fc.tuple(fc.constant(CHUNKS_PATH), mostly(reading), mostly('0', '1'), mostly('1', '2')),
      fc.constant(undefined),
    ),
    fc.tuple(
      fc.tuple(fc.constant(UPLOADS_PATH), mostly(channel.id), mostly(writing), mostly('0', '1')),
      body,
    ),
    fc.tuple(fc.tuple(fc.constant(DELIVERIES_PATH), odd), body),
  );
  const senders: RelayConnection[] = [client.connection, client.connection, stack.agent.agent.connection];
  const outcomes = new Set<string>();
  for (const [[parts, length], sender] of fc.sample(
    fc.tuple(request, fc.constantFrom(...senders)),
    RUNS * 40,
  )) {
    const sending =
      length === undefined
        ? ({ method: 'GET' } as const)
        : ({ method: 'POST', body: noise(length, 1) } as const);
    const response = await sender.request(parts.join('/'), sending);
    expect(response.status, parts.join('/')).toBeLessThan(500);
    if (response.status < 300) response.body.cancel();
    else noteIfUntyped(await errorOf(response, ''));
    outcomes.add(response.status < 300 ? 'value' : 'refusal');
  }
  expect(outcomes).toEqual(new Set(['value', 'refusal']));
  expect(readdirSync(stack.folder)).not.toContain('up');
});

test.each([CHUNKS_PATH, DELIVERIES_PATH])(
  'a damaged body on %s gives the right file or a typed error',
  async (route) => {
    const content = fingerprint(writeNoise(stack.folder, 'down', SIZE));
    const download = async () => fingerprint(await (await client.content.open(stack.room, 'down')).bytes());
    for (const how of fc.sample(damage, RUNS * 2)) {
      await withDamage(route, how, async () => expect(await download()).toBe(content));
    }
    expect(await download()).toBe(content);
  },
);

test('a damaged upload gives the right file, or a typed error and no file', async () => {
  const content = noise(SIZE, 'up');
  for (const how of fc.sample(damage, RUNS * 2)) {
    const name = randomId();
    let isStored = false;
    await withDamage(UPLOADS_PATH, how, () =>
      client.content.upload(stack.room, name, content).then(() => (isStored = true)),
    );
    if (isStored) expect(fingerprintOnDisk(stack.folder, name)).toBe(fingerprint(content));
    else expect(readdirSync(stack.folder)).not.toContain(name);
  }
});
