import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { TAG_BYTES } from '../../common/bulk/siv.ts';
import { sealRun } from '../../common/content/chunk-cipher.ts';
import {
  CHUNK_BYTES,
  RECORD_HEADER_BYTES,
  RECORD_OVERHEAD,
  split,
  VOUCHER_BYTES,
} from '../../common/content/layout.ts';
import { CHUNKS_PATH, type Parts, readHead, UPLOADS_PATH } from '../../common/content/messages.ts';
import { SIGNATURE_BYTES, signingKeyPair } from '../../common/crypto/signature.ts';
import type { PassingBody } from '../support/dishonest-relay.ts';
import { Scratch } from '../support/scratch.ts';
import { type DishonestStack, startDishonestStack } from '../support/stack.ts';
import {
  drain,
  fingerprint,
  fingerprintOnDisk,
  MIB,
  noise,
  settled,
  writeNoise,
} from '../transfer/support.ts';

const RECORD_BYTES = CHUNK_BYTES + RECORD_OVERHEAD;

const scratch = new Scratch();
let stack: DishonestStack;
let original: Uint8Array;

const content = () => stack.owner.client.content;

function alterDownloads(alter: (records: Uint8Array[]) => Uint8Array[]) {
  return stack.dishonest.interceptBodies((passing) => {
    if (passing.to !== 'peer' || !passing.path.includes(CHUNKS_PATH)) return;
    passing.body = Buffer.concat(alter(split(passing.body, RECORD_BYTES)));
  });
}

function alterUploads(alter: (passing: PassingBody) => unknown) {
  stack.dishonest.interceptBodies(
    (passing) => passing.to === 'relay' && passing.path.includes(UPLOADS_PATH) && alter(passing),
  );
}

async function recordsOf(name: string) {
  let seen: Uint8Array[] = [];
  const stop = alterDownloads((records) => (seen = records));
  await (await content().open(stack.room, name)).bytes();
  stop();
  return seen;
}

/** What was released before the error is the file's true beginning. */
async function expectRefusal(code: string, name = 'plan', expected = original) {
  const { bytes, error } = await drain((await content().open(stack.room, name)).read());
  expect(fingerprint(bytes)).toBe(fingerprint(expected.subarray(0, bytes.length)));
  expect(error).toMatchObject({ code });
}

async function expectUploadRefusal(code: string) {
  const before = fingerprintOnDisk(stack.folder, 'target');
  await expect(content().upload(stack.room, 'target', noise(1.5 * MIB, code))).rejects.toMatchObject({
    code,
  });
  expect(fingerprintOnDisk(stack.folder, 'target')).toBe(before);
}

function flip(bytes: Uint8Array, position: number) {
  bytes[position] = bytes[position]! ^ 1;
}

beforeAll(async () => {
  const folder = scratch.folder();
  writeNoise(folder, 'other', MIB);
  writeNoise(folder, 'target', 100);
  original = writeNoise(folder, 'plan', MIB);
  stack = await startDishonestStack(scratch, { folder });
  await settled(folder, 'plan');
});
afterEach(() => stack.dishonest.behave());
afterAll(() => scratch.dispose());

test.each([
  ['version', 0],
  ['signature', 9],
  ["list of its run's hashes", SIGNATURE_BYTES],
  ['place in its run', VOUCHER_BYTES],
  ['tag', RECORD_HEADER_BYTES],
  ['ciphertext', RECORD_BYTES - 1],
])("row 13: a flipped bit in a chunk's %s", async (_, position) => {
  alterDownloads((records) => (flip(records[2]!, position), records));
  await expectRefusal('forged');
});

test('row 13: chunks in another order', async () => {
  alterDownloads(([a, b, c, d]) => [a!, c!, b!, d!]);
  await expectRefusal('forged');
});

test('row 13: a repeated chunk', async () => {
  alterDownloads(([a, b, , d]) => [a!, b!, b!, d!]);
  await expectRefusal('forged');
});

test('row 13: a file that is cut off', async () => {
  alterDownloads((records) => records.slice(0, -1));
  await expectRefusal('corrupt');
});

test("row 13: another file's chunks", async () => {
  const others = await recordsOf('other');
  alterDownloads(() => others);
  await expectRefusal('forged');
});

test("row 13: another version's chunks", async () => {
  const earlier = await recordsOf('other');
  const newer = writeNoise(stack.folder, 'other', MIB, 'second version');
  alterDownloads(() => earlier);
  await expectRefusal('forged', 'other', newer);
});

test("row 14: a chunk made with a member's part key", async () => {
  const head = await stack.owner.client.channels.request(stack.room, readHead, { path: 'plan' });
  const keys = { ...(head.content as Parts), size: head.size };
  const seal = (plaintext: Uint8Array, target: Uint8Array) =>
    sealRun(signingKeyPair(), { keys, first: 0, plaintext, target });
  const [honest, forged] = [new Uint8Array(RECORD_BYTES), new Uint8Array(RECORD_BYTES)];
  await seal(original.subarray(0, CHUNK_BYTES), honest);
  await seal(noise(CHUNK_BYTES, 'forged'), forged);
  const [genuine] = await recordsOf('plan');
  // The key is the right one: only the signature is beyond a member.
  expect(fingerprint(honest.subarray(RECORD_HEADER_BYTES))).toBe(
    fingerprint(genuine!.subarray(RECORD_HEADER_BYTES)),
  );

  alterDownloads(([, ...rest]) => [forged, ...rest]);
  await expectRefusal('forged');
  for (const borrowed of [SIGNATURE_BYTES, VOUCHER_BYTES]) {
    forged.set(genuine!.subarray(0, borrowed));
    await expectRefusal('forged');
  }
});

test('row 15: an altered upload chunk', async () => {
  alterUploads(({ body }) => flip(body, 5000));
  await expectUploadRefusal('forged');
});

test('row 15: upload chunks in another order', async () => {
  alterUploads(
    (passing) => (passing.body = Buffer.concat(split(passing.body, CHUNK_BYTES + TAG_BYTES).reverse())),
  );
  await expectUploadRefusal('forged');
});

test('row 15: upload chunks that are acknowledged but dropped', async () => {
  alterUploads((passing) => passing.path.endsWith('/0') && (passing.body = Buffer.alloc(0)));
  await expectUploadRefusal('corrupt');
});
