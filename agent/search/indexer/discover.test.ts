import { expect, test } from 'vitest';
import { discover } from './discover.ts';
import type { Child, Disk } from './disk.ts';

const file = (name: string): Child => ({ name, isFolder: false });
const folder = (name: string): Child => ({ name, isFolder: true });

test('goes on past a folder that cannot be read, and past more names than it holds at once', async () => {
  const many = Array.from({ length: 25_000 }, (_, number) => file(`${number}`));
  const tree: Record<string, Child[]> = {
    top: [folder('locked'), folder('large')],
    'top/large': [...many, folder('last')],
    'top/large/last': [file('end')],
  };
  const disk = {
    children: async (path: string) => tree[path] ?? Promise.reject(new Error('EACCES')),
  } as Disk;
  const [found, unreadable]: [string[], string[]] = [[], []];
  for await (const page of discover(disk, 'top', 1000, (path) => unreadable.push(path))) found.push(...page);
  expect(unreadable).toEqual(['top/locked']);
  expect(found).toHaveLength(many.length + 4);
  expect(found).toContain('top/large/last/end');
});
