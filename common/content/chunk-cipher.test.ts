import fc from 'fast-check';
import { expect, test } from 'vitest';
import { signingKeyPair } from '../crypto/signature.ts';
import { randomId } from '../crypto/suite.ts';
import { equalBytes, randomBytes } from '../encoding/bytes.ts';
import { chunkOpener, sealRun } from './chunk-cipher.ts';
import { CHUNK_BYTES, LONG_RUN_CHUNKS, plainBytes, RECORD_OVERHEAD, recordBytes, split } from './layout.ts';

const CHUNKS = LONG_RUN_CHUNKS + 1;
const size = (CHUNKS - 1) * CHUNK_BYTES + 100;
const content = Uint8Array.from({ length: size }, (_, position) => position % 251);
const keys = { cacheKey: randomId(), partKey: randomBytes(64), size };
const agent = signingKeyPair();

async function recordsOf(first: number, count: number) {
  const target = new Uint8Array(recordBytes(size, first, count));
  const plaintext = content.subarray(first * CHUNK_BYTES).subarray(0, plainBytes(size, first, count));
  await sealRun(agent, { keys, first, plaintext, target });
  return split(target, CHUNK_BYTES + RECORD_OVERHEAD).map((record, place) => ({
    index: first + place,
    record,
  }));
}

const runs = [
  await recordsOf(0, LONG_RUN_CHUNKS),
  await recordsOf(1, LONG_RUN_CHUNKS),
  await recordsOf(2, 3),
];
const anyRecord = fc.nat(runs.flat().length - 1).map((at) => runs.flat()[at]!);
// One opener for all, so that each record meets whatever verdict the last one left.
const open = await chunkOpener(keys, agent.publicKey);

test('records of any runs open in any order, and only at their own index', async () => {
  await fc.assert(
    fc.asyncProperty(anyRecord, fc.nat(CHUNKS), async ({ index, record }, other) => {
      expect(equalBytes(await open(index, record), split(content, CHUNK_BYTES)[index]!)).toBe(true);
      if (other !== index) await expect(open(other, record)).rejects.toMatchObject({ code: 'forged' });
    }),
    { numRuns: 40 },
  );
});

test('a changed byte is refused, also right after the genuine record', async () => {
  const changes = fc.tuple(fc.nat(RECORD_OVERHEAD + 50), fc.integer({ min: 1, max: 255 }));
  await fc.assert(
    fc.asyncProperty(anyRecord, changes, async ({ index, record }, [position, mask]) => {
      await open(index, record);
      const changed = record.slice();
      changed[position]! ^= mask;
      await expect(open(index, changed)).rejects.toMatchObject({ code: 'forged' });
    }),
  );
});
