import fs from 'node:fs';
import path from 'node:path';
import { afterEach, describe, expect, test } from 'vitest';
import { isWithin } from '../../../common/drive/path.ts';
import { errno } from '../../../e2e/drive/local-drive.ts';
import { writeTree } from '../../../e2e/drive/tree.ts';
import { Scratch } from '../../../e2e/support/scratch.ts';
import { Watcher } from './watcher.ts';

const scratch = new Scratch();
afterEach(() => scratch.dispose());

describe.each([
  ['with file events', Infinity],
  ['when the watches run out', 1],
])('%s', (_, watchesAllowed) => {
  test('changes are reported, also in folders that came later', async () => {
    const folder = writeTree(scratch.folder(), { 'docs/a.txt': 'a', 'docs/gone.txt': '', 'caf\0e9/': '' });
    const arriving = writeTree(scratch.folder(), { 'tree/deep/er/': '' });
    const [changed, warnings] = [new Set<string>(), [] as string[]];
    let watches = 0;
    const watch = ((...args: Parameters<typeof fs.watch>) => {
      if (++watches > watchesAllowed) throw errno('ENOSPC');
      return fs.watch(...args);
    }) as typeof fs.watch;
    const watcher = new Watcher(folder, {
      watch,
      changed: (name) => changed.add(name),
      warn: (text) => warnings.push(text),
    });
    scratch.defer(() => watcher.stop());
    await watcher.ready;

    writeTree(folder, { 'docs/a.txt': 'longer', 'caf\0e9/\0ff': '', '.nano-share/uploads/x': '' });
    fs.rmSync(path.join(folder, 'docs/gone.txt'));
    fs.renameSync(path.join(arriving, 'tree'), path.join(folder, 'docs/tree'));
    const expected = ['docs/a.txt', 'docs/gone.txt', 'caf\0e9/\0ff', 'docs/tree'];
    await expect.poll(() => [...changed]).toEqual(expect.arrayContaining(expected));

    let count = 0;
    await expect
      .poll(() => {
        writeTree(folder, { 'docs/tree/deep/er/new': 'x'.repeat(++count) });
        return changed.has('docs/tree/deep/er/new');
      })
      .toBe(true);
    expect([...changed].filter((name) => isWithin('.nano-share', name))).toEqual([]);
    expect(warnings).toEqual(watchesAllowed === Infinity ? [] : [expect.stringMatching(/limit.*polling/)]);
  });
});
