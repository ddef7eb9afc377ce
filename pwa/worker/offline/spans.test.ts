import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addSpan, bytesIn, partition, type Span } from './spans.ts';

const span = fc
  .tuple(fc.nat(60), fc.integer({ min: 1, max: 12 }))
  .map(([start, length]) => ({ start, end: start + length }));

function offsets({ start, end }: Span) {
  return Array.from({ length: end - start }, (_, index) => start + index);
}

test('spans agree with a plain set of offsets', () => {
  fc.assert(
    fc.property(fc.array(span), span, (added, wanted) => {
      const spans = added.reduce(addSpan, []);
      const model = new Set(added.flatMap(offsets));
      expect(bytesIn(spans)).toBe(model.size);
      expect(spans.every(({ start }, index) => index === 0 || start > spans[index - 1]!.end)).toBe(true);

      const parts = partition(spans, wanted);
      const flattened = parts.flatMap((part) => offsets(part).map((offset) => [offset, part.held]));
      expect(flattened).toEqual(offsets(wanted).map((offset) => [offset, model.has(offset)]));
    }),
  );
});
