import { readFileSync } from 'node:fs';
import path from 'node:path';
import glob from 'fast-glob';
import { expect, test } from 'vitest';
import { BUILD_RECORD, describeFiles } from './build-record.ts';

const folder = path.resolve(import.meta.dirname, '../../dist/app');
const read = (name: string) => readFileSync(path.join(folder, name));

test('the hash over the files is that of their sha256sum listing', () => {
  const files = new Map([
    ['b/c.js', Buffer.from('abc')],
    ['a.html', Buffer.from('')],
  ]);
  expect(describeFiles(files).hash).toBe('359071fa1b3dfceaa0f6c27adec3a58d37d5940128daec84940f51e270b2f398');
});

test('build.json describes exactly the files of the app', async () => {
  const names = await glob('**', { cwd: folder, ignore: [BUILD_RECORD, '**/*.{gz,br}'] });
  const { hash, files } = JSON.parse(read(BUILD_RECORD).toString());
  expect({ hash, files }).toEqual(describeFiles(new Map(names.map((name) => [name, read(name)]))));
});

test('the page loads only files of the app, by relative URLs, and has no inline script', () => {
  const page = read('index.html').toString();
  const { files } = JSON.parse(read(BUILD_RECORD).toString());
  const urls = [...page.matchAll(/(?:href|src)="([^"]*)"/g)].map(([, url]) => url);
  expect(Object.keys(files)).toEqual(expect.arrayContaining(urls));
  expect(page.match(/<script.*/g)).toEqual([
    expect.stringMatching(/ src="assets\/main-\w+\.js"><\/script>$/),
  ]);
});
