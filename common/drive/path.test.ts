import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Entry } from './entry.ts';
import { listFolder, placedSchema } from './messages.ts';
import { sortEntries } from './order.ts';
import {
  displayName,
  extensionOf,
  isWithin,
  parsePath,
  pathProblem,
  relativeTo,
  splitExtension,
  splitPath,
} from './path.ts';
import { walkTree } from './walk.ts';

const entry = (name: string, rest: Partial<Entry> = {}): Entry => ({
  name,
  type: 'file',
  size: 0,
  modified: 0,
  version: name,
  ...rest,
});

describe('paths', () => {
  test.each([
    '..',
    'a/../b',
    '/a',
    'a/',
    'a//b',
    './a',
    'a\0',
    'a\0 2f',
    'a\x002f',
    '\ud800',
    'x'.repeat(766),
  ])('%j is refused', (path) => {
    expect(pathProblem(path)).toBeDefined();
  });

  test('a typed path loses its spare slashes, and never goes up', () => {
    expect(parsePath('/a//./b c/')).toBe('a/b c');
    fc.assert(
      fc.property(fc.string({ unit: fc.constantFrom('/', '.', '..', 'a', '\0', 'e9', '\\') }), (typed) => {
        try {
          expect(splitPath(parsePath(typed)).filter((name) => ['', '.', '..'].includes(name))).toEqual([]);
        } catch (error) {
          expect(error).toMatchObject({ code: 'invalid-name' });
        }
      }),
    );
  });

  test('a folder holds only what is below it', () => {
    expect([isWithin('a', 'a/b'), isWithin('a', 'ab'), isWithin('', 'a')]).toEqual([true, false, true]);
    expect([relativeTo('a', 'a/b/c'), relativeTo('a', 'a'), relativeTo('a', 'b')]).toEqual([
      'b/c',
      '',
      undefined,
    ]);
  });

  test('extensions', () => {
    const names = ['a.PDF', '.bashrc', 'notes.', 'a.tar.gz', 'Mr. Smith'];
    expect(names.map((name) => splitExtension(name)[1])).toEqual(['.PDF', '', '', '.tar.gz', '']);
    expect(names.map(extensionOf)).toEqual(['pdf', '', '', 'gz', '']);
  });

  test('a byte that is not UTF-8, or a direction control, reads as one replacement character', () => {
    expect(displayName('a\u202efdp.exe')).toBe('a\ufffdfdp.exe');
    expect(displayName('caf\0e9.txt')).toBe('caf\ufffd.txt');
  });
});

test.each(['..', 'a/b', '', '.'])('a client accepts no entry named %j from an agent', (name) => {
  const page = (entryName: string) => ({
    snapshot: 'a'.repeat(52),
    total: 1,
    rows: [[entryName, 'file', 0, 0, '', false]],
  });
  expect(listFolder.result.safeParse(page('fine')).success).toBe(true);
  expect(listFolder.result.safeParse(page(name)).success).toBe(false);
  expect(placedSchema.safeParse({ path: `${name}/../x`, version: '', outcome: 'created' }).success).toBe(
    false,
  );
});

describe('order', () => {
  test('folders come first, 2 before 10, and case and accents do not count', () => {
    const entries = [
      ...['b10', 'Éa', 'B2', 'b02x', 'f', 'a'].map((name) => entry(name)),
      entry('z', { type: 'folder' }),
    ];
    expect(sortEntries(entries).map(({ name }) => name)).toEqual(['z', 'a', 'B2', 'b02x', 'b10', 'Éa', 'f']);
    expect(sortEntries(entries, { by: 'name', descending: true }).slice(0, 2)).toMatchObject([
      { name: 'z' },
      { name: 'f' },
    ]);
  });

  test('it does not depend on the order of arrival', () => {
    fc.assert(
      fc.property(
        fc.uniqueArray(fc.string({ unit: fc.constantFrom('a', 'A', 'é', '0', '1', '.') })),
        fc.constantFrom('name', 'size', 'type'),
        (names, by) => {
          const entries = names.map((name) => entry(name, { size: name.length }));
          const order = { by, descending: false };
          expect(sortEntries(entries.toReversed(), order)).toEqual(sortEntries(entries, order));
        },
      ),
    );
  });
});

test('a walk ends when two folders link to each other', async () => {
  const folder = (name: string, version: string, link?: true) =>
    entry(name, { type: 'folder', version, link });
  const steps = await walkTree(async (path) => {
    if (path === '') return [folder('a', 'A'), folder('b', 'B')];
    return path.endsWith('a') ? [folder('to-b', 'B', true)] : [folder('to-a', 'A', true)];
  });
  expect(steps.filter(({ problem }) => problem).map(({ path }) => path)).toEqual([
    'a/to-b/to-a',
    'b/to-a/to-b',
  ]);
});
