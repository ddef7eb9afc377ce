import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromOsPath, hostProblem, isReserved, nameWithRemark, normalizeName, toOsPath } from './names.ts';

test('the names in the protocol document are right', () => {
  const page = readFileSync(new URL('../../../docs/protocol/drives.md', import.meta.url), 'utf8');
  const vectors = [...page.matchAll(/^\| `([0-9a-f]+)` +\| `(".*")` +\|$/gm)];
  expect(vectors).toHaveLength(5);
  for (const [, hex, json] of vectors) expect(fromOsPath(Buffer.from(hex!, 'hex'))).toBe(JSON.parse(json!));
});

test('any name that Linux can hold has exactly one spelling', () => {
  const byte = fc.integer({ min: 1, max: 255 }).filter((value) => value !== 0x2f && value !== 0x2e);
  fc.assert(
    fc.property(fc.array(byte, { minLength: 1, maxLength: 255 }), (bytes) => {
      const name = fromOsPath(Buffer.from(bytes));
      expect(hostProblem(name, 'linux')).toBeUndefined();
      expect([...Buffer.from(toOsPath(name))]).toEqual(bytes);
    }),
  );
  expect(hostProblem('\0c3\0a9', 'linux')).toMatch(/valid UTF-8/);
});

test.each(['a\\b', 'C:', 'a:stream', 'notes.', 'x ', 'CON', 'nul.txt', 'com1', 'a?', 'caf\0e9'])(
  'Windows cannot store %j',
  (name) => {
    expect(hostProblem(name, 'win32')).toBeDefined();
    expect(hostProblem(name, 'linux')).toBeUndefined();
  },
);

test('the reserved name is known in every spelling', () => {
  const spellings = [
    '.nano-share',
    '.NANO-Share',
    '.nano-share. ',
    '.nano-ſhare',
    '\u200d.nano-share',
    '.nano-share.part-1a',
  ];
  expect(spellings.filter(isReserved)).toEqual(spellings);
  expect(['nano-share', '.nano', '.nano-shared'].filter(isReserved)).toEqual([]);
});

test('the default form follows the platform', () => {
  expect(normalizeName('é', 'default', 'darwin')).toBe('e\u0301');
  expect(normalizeName('e\u0301', 'default', 'linux')).toBe('é');
  expect(normalizeName('e\u0301', 'keep')).toBe('e\u0301');
});

test('a remark fits even on the longest name', () => {
  expect(nameWithRemark('a.tar.gz', '2', false)).toBe('a (2).tar.gz');
  expect(nameWithRemark('v1.2', '2', true)).toBe('v1.2 (2)');
  expect(nameWithRemark(`${'🎂'.repeat(62)}.txt`, '10', false)).toBe(`${'🎂'.repeat(61)} (10).txt`);
});
