import { expect, test } from 'vitest';
import { linkTarget } from './link-target.ts';

test.each([
  ['plan.png', 'docs/2026/plan.png'],
  ['./a%20b.md#top', 'docs/2026/a b.md'],
  ['../100% done.txt', 'docs/100% done.txt'],
  ['/photos/', 'photos'],
])('%s is %s in the drive', (reference, path) => {
  expect(linkTarget('docs/2026', reference)).toEqual({ kind: 'drive', path });
});

test('a web address stays as it is', () => {
  expect(linkTarget('', 'https://example.org/a')).toEqual({ kind: 'outside', url: 'https://example.org/a' });
});

test.each(['javascript:alert(1)', 'data:text/html,x', '//example.org/x', '../../../x', '#/sign-in', ''])(
  '“%s” leads nowhere',
  (reference) => expect(linkTarget('docs/2026', reference)).toBeUndefined(),
);
