import fc from 'fast-check';
import { expect, test } from 'vitest';
import { descendsFrom, extendLineage, type Lineage } from './lineage.ts';

function write(lineage: Lineage, writers: string[]) {
  return writers.reduce(
    (before, writer) => extendLineage(before, writer, (before[0]?.[1] ?? 0) + 1),
    lineage,
  );
}

const writers = fc.array(fc.constantFrom('a', 'b', 'c'));

test('a later copy descends from an earlier one, and never the reverse', () => {
  fc.assert(
    fc.property(writers, writers, (first, then) => {
      const earlier = write([], first);
      const later = write(earlier, then);
      expect(descendsFrom(later, earlier)).toBe(true);
      expect(descendsFrom(earlier, later)).toBe(then.length === 0);
    }),
  );
});

test("a fork that lacks this device's write is refused, however far it has got", () => {
  fc.assert(
    fc.property(writers, writers, (shared, others) => {
      const base = write([], ['me', ...shared]);
      expect(descendsFrom(write(base, others), write(base, ['me']))).toBe(false);
    }),
  );
});

test('a device that was away for hundreds of others still accepts their copy', () => {
  const mine = write([], ['me']);
  const theirs = write(
    mine,
    Array.from({ length: 300 }, (_, index) => `device ${index}`),
  );
  expect(theirs).toHaveLength(256);
  expect(descendsFrom(theirs, mine)).toBe(true);
});
