import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CHUNK_BYTES } from '../../../common/content/layout.ts';
import type { Span } from '../offline/spans.ts';
import { SharedReads } from './shared-reads.ts';

const SIZE = 24 * CHUNK_BYTES + 77;
const FILE = Buffer.from(Uint32Array.from({ length: SIZE }, (_, index) => index).buffer, 0, SIZE);

function watchedFile(failAt = Infinity) {
  const reads: { start: number; signal: AbortSignal }[] = [];
  async function* source({ start, end }: Span, signal: AbortSignal) {
    reads.push({ start, signal });
    for (let position = start; position < end;) {
      if (position >= failAt && reads.length === 1) throw new Error('The line broke.');
      const stop = Math.min(end, position - (position % CHUNK_BYTES) + CHUNK_BYTES);
      yield FILE.subarray(position, stop);
      position = stop;
    }
  }
  const shared = new SharedReads();

  /** Reads as a player does, which asks for more than it takes. */
  async function take(start: number, wanted: number, end = SIZE) {
    const pieces = [];
    let taken = 0;
    for await (const piece of shared.read(source, { start, end }, new AbortController().signal)) {
      pieces.push(piece);
      if ((taken += piece.length) >= wanted) break;
    }
    return Buffer.concat(pieces);
  }
  return { reads, take };
}

test('ranges get their own bytes, whether they overlap, follow or interrupt each other', async () => {
  const range = fc.record({
    start: fc.nat(SIZE - 1),
    length: fc.integer({ min: 1, max: SIZE }),
    wanted: fc.integer({ min: 1, max: 12 * CHUNK_BYTES }),
  });
  const rounds = fc.array(fc.array(range, { maxLength: 3 }), { maxLength: 4 });
  const property = fc.asyncProperty(rounds, async (all) => {
    const { take } = watchedFile();
    for (const together of all) {
      const checks = together.map(async ({ start, length, wanted }) => {
        const end = Math.min(SIZE, start + length);
        const bytes = await take(start, wanted, end);
        expect(bytes.length).toBeGreaterThanOrEqual(Math.min(wanted, end - start));
        expect(bytes.equals(FILE.subarray(start, end).subarray(0, bytes.length))).toBe(true);
      });
      await Promise.all(checks);
    }
  });
  await fc.assert(property);
});

test('a range near a dropped one goes on with its read, which ends once nobody follows it', async () => {
  const { reads, take } = watchedFile();
  for (const chunk of [0.5, 2, 1.25, 20, 5]) await take(chunk * CHUNK_BYTES, 1);
  expect(reads.map(({ start }) => start / CHUNK_BYTES)).toEqual([0.5, 20]);
  await expect.poll(() => reads.map(({ signal }) => signal.aborted)).toEqual([true, true]);
});

test('a failure reaches every reader who waits, and the next range starts afresh', async () => {
  const { reads, take } = watchedFile(2 * CHUNK_BYTES);
  const outcomes = await Promise.allSettled([2, 3].map((chunk) => take(chunk * CHUNK_BYTES, SIZE)));
  expect(outcomes).toMatchObject(Array(2).fill({ reason: { message: 'The line broke.' } }));
  expect((await take(CHUNK_BYTES, SIZE)).equals(FILE.subarray(CHUNK_BYTES))).toBe(true);
  expect(reads).toHaveLength(2);
});
