import { createHash } from 'node:crypto';
import { bytesToHex as hex, hexToBytes as bytes } from '@noble/hashes/utils.js';
import { expect, test } from 'vitest';
import { chunkOpener, sealRun } from '../../common/content/chunk-cipher.ts';
import { CHUNK_BYTES, RECORD_OVERHEAD, recordBytes, split } from '../../common/content/layout.ts';
import { UploadCipher, UploadDigest } from '../../common/content/upload-cipher.ts';
import { deriveIdentity } from '../../common/crypto/identity.ts';
import vectors from '../../docs/protocol/vectors/content.json';
import { cacheableKeys } from './content-keys.ts';

const { given } = vectors;
const size = Number(given.identity.state.size);
const content = Uint8Array.from({ length: size }, (_, position) => position % 251);
const agent = deriveIdentity(bytes(given.agentSeed));
const keysOf = (change = {}, epoch = given.epoch, secret = given.contentSecret) =>
  cacheableKeys(bytes(secret), epoch, { ...given.identity, ...change });
const sha256 = (data: Uint8Array) => createHash('sha256').update(data).digest('hex');

test('gives the test vectors', async () => {
  const keys = { ...keysOf(), size };
  const records = new Uint8Array(recordBytes(size, 0, 2));
  await sealRun(agent.signing, { keys, first: 0, plaintext: content, target: records });
  const [first, last] = split(records, CHUNK_BYTES + RECORD_OVERHEAD);
  const upload = await (
    await UploadCipher.create(bytes(given.uploadKey), size)
  ).seal(0, content, new Uint8Array(records.length));
  const digest = new UploadDigest();
  for (const [index, chunk] of [...split(content, CHUNK_BYTES).entries()].reverse())
    await digest.add(index, chunk);
  expect({
    cacheKey: keys.cacheKey,
    partKey: hex(keys.partKey),
    firstRecordSha256: sha256(first!),
    lastRecord: hex(last!),
    uploadBodySha256: sha256(upload),
    uploadDigest: hex(digest.value),
  }).toEqual(vectors.expected);
  const open = await chunkOpener(keys, agent.bundle.signingKey);
  expect(await open(1, bytes(vectors.expected.lastRecord))).toEqual(content.slice(CHUNK_BYTES));
});

test('every part of what an object is changes both of its keys', () => {
  const { state } = given.identity;
  const thumbnail = { kind: 'thumbnail', size: 128, hash: new Uint8Array(32) };
  const all = [
    keysOf(),
    keysOf({}, given.identity.room),
    keysOf({}, given.epoch, given.agentSeed),
    keysOf({ room: given.epoch }),
    keysOf({ path: 'elsewhere' }),
    ...Object.keys(state).map((field) => keysOf({ state: { ...state, [field]: '1' } })),
    keysOf({ derived: thumbnail }),
    keysOf({ derived: { ...thumbnail, size: 256 } }),
    keysOf({ derived: { ...thumbnail, hash: new Uint8Array(32).fill(1) } }),
  ];
  expect(new Set(all.flatMap(({ cacheKey, partKey }) => [cacheKey, hex(partKey)])).size).toBe(2 * all.length);
});
