import { linkSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, signInAt, test } from '../support/browser.ts';
import { startStack } from '../support/stack.ts';
import { writeFiles } from '../support/write-files.ts';
import { filePage } from './file-page.ts';

const ENTRIES = 100_000;
const MOST_ROWS_DRAWN = 60;

test('a folder of 100,000 entries scrolls, sorts and keeps its place', async ({ page, scratch }) => {
  const folder = scratch.folder();
  const scan = (number: number) => path.join(folder, 'Scans', `scan ${number}.dat`);
  mkdirSync(path.join(folder, 'Scans'));
  // Hard links are much quicker to make than files. No file system minds a thousand to one file.
  for (let number = 0; number < ENTRIES; number++) {
    if (number % 1000 === 0) writeFileSync(scan(number), '');
    else linkSync(scan(number - (number % 1000)), scan(number));
  }
  // Indexing them is not what is tested here, and waits while the disk has less room than this.
  const stack = await startStack(scratch, { folder, remote: { indexer_reserved_space: 1e9 } });
  const files = filePage(page, stack);
  const topOf = async (name: string) => Math.round((await files.row(name).boundingBox())!.y);
  await signInAt(page, stack.relay.url, stack.owner);
  await files.goTo('files/Scans');
  await expect(files.names.nth(10)).toHaveText('scan 10.dat');
  await expect(files.list).toHaveAttribute('aria-rowcount', String(ENTRIES + 1));

  await files.list.evaluate((list) => list.scrollTo(0, list.scrollHeight));
  await expect(files.row('scan 99999.dat')).toBeInViewport();
  await page.keyboard.type('scan 54321');
  await expect(files.selected).toHaveText(['scan 54321.dat']);
  expect(await files.names.count()).toBeLessThan(MOST_ROWS_DRAWN);
  const top = await topOf('scan 54321.dat');

  writeFiles(folder, { 'Scans/a new one.txt': '' });
  await expect(files.list).toHaveAttribute('aria-rowcount', String(ENTRIES + 2));
  expect(await topOf('scan 54321.dat')).toBe(top);
  await expect(files.selected).toHaveText(['scan 54321.dat']);
  await expect(files.list).toBeFocused();

  await page.getByRole('link', { name: 'All files' }).click();
  await expect(files.names).toHaveText(['Scans']);
  await page.goBack();
  expect(await topOf('scan 54321.dat')).toBe(top);
  await page.reload();
  expect(await topOf('scan 54321.dat')).toBe(top);

  await files.button('Name').click();
  await expect(files.names.first()).toHaveText('scan 99999.dat');
  await page.keyboard.press('ControlOrMeta+a');
  await expect(page.getByRole('group', { name: 'Selection' })).toContainText('100,001 selected');
  await files.button('Show as a grid').click();
  await files.list.press('End');
  await expect(files.row('a new one.txt')).toBeInViewport();
  expect(await files.names.count()).toBeLessThan(MOST_ROWS_DRAWN);
});

test('a drop of 500 files arrives whole', async ({ page, stack, signIn, scratch }) => {
  const local = scratch.folder();
  const names = Array.from({ length: 500 }, (_, number) =>
    number < 250 ? `loose ${number}.txt` : `Trip/day ${number % 2}/photo ${number}.txt`,
  );
  writeFiles(local, Object.fromEntries(names.map((name) => [name, `content of ${name}`])));
  mkdirSync(path.join(local, 'Trip', 'empty'));
  const files = filePage(page, stack);
  await signIn(page, stack.owner);
  await files.goTo('files');
  await expect(page.getByText('This folder is empty')).toBeVisible();

  await files.drop(readdirSync(local).map((name) => path.join(local, name)));

  const tree = (top: string) =>
    readdirSync(top, { recursive: true, encoding: 'utf8' })
      .filter((name) => !name.startsWith('.'))
      .sort();
  await expect.poll(() => tree(stack.folder).length, { timeout: 180_000 }).toBe(tree(local).length);
  expect(tree(stack.folder)).toEqual(tree(local));
  for (const name of names)
    expect(readFileSync(path.join(stack.folder, name), 'utf8')).toBe(`content of ${name}`);
  await expect(files.list).toHaveAttribute('aria-rowcount', '252');
});
