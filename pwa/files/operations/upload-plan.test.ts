import { expect, test } from 'vitest';
import type { Entry } from '../../../common/drive/entry.ts';
import { bundlesOf, underFreeName } from './upload-plan.ts';

const file = new Blob(['x']);
const entry = (name: string, type: Entry['type']): Entry => ({
  name,
  type,
  size: 0,
  modified: 0,
  version: 'v',
});
const entries = [entry('Photos', 'folder'), entry('photos (2)', 'folder'), entry('é.txt', 'file')];

test('a drop is grouped by its top names, which are matched however their accents are stored', () => {
  const items = [
    { path: 'Photos/a', file },
    { path: 'e\u0301.txt', file },
    { path: 'Photos/b' },
    { path: 'Empty' },
  ];
  const summary = bundlesOf(items, entries).map((bundle) => [
    bundle.isFolder,
    bundle.items.length,
    bundle.existing?.name,
  ]);
  expect(summary).toEqual([
    [true, 2, 'Photos'],
    [false, 1, 'é.txt'],
    [true, 1, undefined],
  ]);
});

test('keeping both folders takes a name that is free on any disk', () => {
  const [bundle] = bundlesOf([{ path: 'Photos/2026/a', file }], entries);
  expect(underFreeName(bundle!, entries)).toEqual([{ path: 'Photos (3)/2026/a', file }]);
});
