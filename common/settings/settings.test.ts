import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { utf8 } from '../encoding/bytes.ts';
import { NanoError } from '../errors.ts';
import { editSettings, MAX_SETTINGS_BYTES, parseSettings, switchSchema } from './settings.ts';

const schema = z.strictObject({
  name: z.string().default('none'),
  open: switchSchema.default(false),
  mode: z.enum(['fast', 'safe']).optional(),
  limits: z.strictObject({ size: z.int().min(1).optional() }).prefault({}),
  folders: z.array(z.strictObject({ path: z.string() })).default([]),
});

const parse = (content: string | Uint8Array) =>
  parseSettings(typeof content === 'string' ? utf8(content) : content, schema, 'my.yml');

const CLEAN = '# Büro\nname: Zürich 🎂 # inline\nfolders:\n  - path: C:\\Users\\Åsa\n';
const windows = (text: string) => text.replaceAll('\n', '\r\n');
const SAVED_AS: Record<string, (text: string) => Buffer> = {
  'Windows line ends': (text) => Buffer.from(windows(text)),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16 LE with a mark': (text) => Buffer.from(`\ufeff${windows(text)}`, 'utf16le'),
  'UTF-16 LE without one': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16 BE with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16 BE without one': (text) => Buffer.from(text, 'utf16le').swap16(),
};

describe.each(Object.entries(SAVED_AS))('a file saved with %s', (_, save) => {
  test('reads as the clean one, and its errors name the same line', () => {
    expect(parse(save(CLEAN))).toEqual(parse(CLEAN));
    expect(parse(save(CLEAN)).folders).toEqual([{ path: 'C:\\Users\\Åsa' }]);
    expect(() => parse(save(`${CLEAN}mode: slow\n`))).toThrow('my.yml, line 5: ');
  });

  test('is edited in the same form, with its comments', () => {
    const edited = editSettings(save(CLEAN), (document) => document.set('open', true));
    expect(Buffer.from(edited)).toEqual(save(`${CLEAN}open: true\n`));
  });
});

test('a file may name its format, and a newer one is refused as such', () => {
  expect(parse(`format: 1\n${CLEAN}`)).toEqual(parse(CLEAN));
  expect(() => parse('colour: red\nformat: 2')).toThrow('my.yml was written by a newer Nano (format 2');
});

test.each([
  ['\nnmae: x', 'line 2: "nmae" is not a setting. Allowed here: name, open, mode, limits, folders.'],
  ['limits:\n  sise: 1', 'line 2: "sise" is not a setting. Allowed here: size.'],
  ['name: a\nmode: slow', 'line 2: mode must be one of: fast, safe.'],
  ['open: perhaps', 'line 1: open must be true or false.'],
  ['limits:\n\n  size: 0', 'line 3: limits.size must be at least 1.'],
  ['limits:\n  size: 1.5', 'line 2: limits.size must be a whole number.'],
  ['folders:\n  - path: a\n  - path: [b]', 'line 3: folders.path must be text.'],
  ['folders:\n  - path: a\n  - b', 'line 3: each item of folders must be a set of "key: value" lines.'],
  ['name: a\nname: b', 'line 2: this key is set twice.'],
  ['\nname: "C:\\Users"', /line 2: .*'single quotes'/],
  ['limits:\n\tsize: 1', /line 2: Tabs/],
  ['\nname: *missing', /line 2: .*alias/],
  ['limits:\n\u00a0\u00a0size: 1', 'line 2: there is a no-break space'],
  ['name:\u00a0a', 'line 1: there is a no-break space'],
  ['just words', 'line 1: the file must be a set of "key: value" lines.'],
])('%j is refused with its line and what is allowed', (text, message) => {
  expect(() => parse(text)).toThrow(message);
});

test('an empty file, an empty value and older words for true and false are understood', () => {
  expect(parse('')).toEqual(parse('# nothing\nname:\nlimits:\nfolders:\n'));
  expect(['yes', 'On', 'TRUE', 'no', 'off'].map((word) => parse(`open: ${word}`).open)).toEqual([
    true,
    true,
    true,
    false,
    false,
  ]);
});

test('a number in quotes is a number only where one is wanted', () => {
  expect(parse('name: "007"\nlimits:\n  size: "12"')).toMatchObject({ name: '007', limits: { size: 12 } });
});

test('another encoding is accepted in a comment, and refused in a value', () => {
  expect(parse(Buffer.from('# Büro\nname: a', 'latin1')).name).toBe('a');
  expect(() => parse(Buffer.from('\nname: Büro', 'latin1'))).toThrow('line 2: this is not UTF-8');
});

test('a file over the limit, or one that expands without end, is refused', () => {
  expect(() => parse(new Uint8Array(MAX_SETTINGS_BYTES + 1))).toThrow(`limit of ${MAX_SETTINGS_BYTES} bytes`);
  const levels = Array.from({ length: 20 }, (_, at) => `k${at + 1}: &k${at + 1} [*k${at}, *k${at}, *k${at}]`);
  expect(() => parse(['k0: &k0 x', ...levels].join('\n'))).toThrow(NanoError);
});

test('any input gives a value or an error that names a line', () => {
  const pieces = [
    'name',
    'limits',
    'folders',
    'path',
    ': ',
    '- ',
    '\n',
    '  ',
    '[',
    '{',
    '"',
    '&a ',
    '*a',
    '!!set ',
    '? ',
    '~',
    '1',
  ];
  const text = fc
    .array(fc.constantFrom(...pieces), { maxLength: 30, size: 'max' })
    .map((parts) => utf8(parts.join('')));
  const property = fc.property(fc.oneof(text, fc.uint8Array({ maxLength: 60 })), (bytes) => {
    try {
      parse(bytes);
    } catch (error) {
      expect(error).toMatchObject({
        code: 'invalid-config',
        message: expect.stringMatching(/^my\.yml, line \d+: /),
      });
    }
  });
  fc.assert(property, { numRuns: 1000 });
});
