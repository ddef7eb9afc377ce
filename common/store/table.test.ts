import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { MemoryStore } from './memory-store.ts';
import { EVERY_KEY } from './store.ts';
import { sortableNumber, Table, type TableRange } from './table.ts';

const anyKey = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('~', '~007e', '\ud800', '\0', '\x7f'));

test('any text is a key of its own, and reaches the store as ASCII', async () => {
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(anyKey), async (keys) => {
      const store = new MemoryStore();
      const table = new Table(store, 'sample', z.int());
      await store.write(keys.map((key, index) => table.putting(key, index)));
      expect(new Map(await table.entries())).toEqual(new Map(keys.map((key, index) => [key, index])));
      for (const [key] of await store.entries(EVERY_KEY)) expect(key).toMatch(/^[ -~]+$/);
    }),
  );
});

test('ranges go by prefix and by exclusive bounds', async () => {
  const table = new Table(new MemoryStore(), 'sample', z.string());
  for (const key of ['a/1', 'a/2', 'a/3', 'a/é', 'a0', 'b/1']) await table.put(key, key);
  const inA = (range: TableRange) => table.values({ prefix: 'a/', ...range });
  expect(await inA({})).toEqual(['a/1', 'a/2', 'a/3', 'a/é']);
  expect(await inA({ after: 'a/1', before: 'a/3' })).toEqual(['a/2']);
  expect(await inA({ before: 'a/3', reverse: true, limit: 1 })).toEqual(['a/2']);
  await table.clear('a/');
  expect(await table.values()).toEqual(['a0', 'b/1']);
});

test('tables whose names start alike stay apart', async () => {
  const store = new MemoryStore();
  const [short, long] = [new Table(store, 'room', z.int()), new Table(store, 'room.keys', z.int())];
  await Promise.all([short.put('a', 1), long.put('a', 2)]);
  await short.clear();
  expect([await short.get('a'), await long.get('a')]).toEqual([undefined, 2]);
});

test('a record of the wrong shape is refused, naming its table', async () => {
  const store = new MemoryStore();
  await new Table(store, 'sample', z.string()).put('a', 'text');
  await expect(new Table(store, 'sample', z.int()).get('a')).rejects.toThrow('"sample"');
});

test('sortable numbers sort by value', () => {
  fc.assert(
    fc.property(fc.maxSafeNat(), fc.maxSafeNat(), (a, b) => sortableNumber(a) < sortableNumber(b) === a < b),
  );
});
