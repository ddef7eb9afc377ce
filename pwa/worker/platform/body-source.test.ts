import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BodySource } from './body-source.ts';

function streamOf(pieces: Uint8Array[], type: 'bytes' | undefined, failure?: Error) {
  const rest = pieces.map((piece) => piece.slice());
  return new ReadableStream({
    type,
    pull(controller: ReadableByteStreamController) {
      const piece = rest.shift();
      if (piece) return controller.enqueue(piece);
      if (failure) return controller.error(failure);
      controller.close();
      controller.byobRequest?.respond(0);
    },
  } as UnderlyingByteSource);
}

describe.each(['bytes', undefined] as const)('with a stream of type %s', (type) => {
  test('fills targets of any size from pieces of any size', async () => {
    const pieces = fc.array(fc.integer({ min: 1, max: 40_000 }), { maxLength: 5 });
    const property = fc.asyncProperty(
      pieces,
      fc.integer({ min: 500, max: 70_000 }),
      async (lengths, size) => {
        const sent = lengths.map((length) => crypto.getRandomValues(new Uint8Array(length)));
        const source = new BodySource(streamOf(sent, type), (error) => error as Error);
        const target = new Uint8Array(size);
        const received: Uint8Array[] = [];
        do received.push(target.slice(0, await source.readInto(target)));
        while (received.at(-1)!.length === size);
        expect(Buffer.concat(received).equals(Buffer.concat(sent))).toBe(true);
      },
    );
    await fc.assert(property, { numRuns: 30 });
  });

  test('explains a broken body instead of ending it', async () => {
    const stream = streamOf([new Uint8Array(3)], type, new Error('reset'));
    const source = new BodySource(stream, () => new Error('explained'));
    await expect(source.readInto(new Uint8Array(8))).rejects.toThrow('explained');
  });
});
