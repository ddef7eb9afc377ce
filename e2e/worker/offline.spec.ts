import { randomBytes } from 'node:crypto';
import { copyFileSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import type { Page } from '@playwright/test';
import glob from 'fast-glob';
import { expect, expectAccessible, stopServiceWorkers } from '../support/browser.ts';
import { hasPublicData, publicData } from '../support/public-data.ts';
import { writeFiles } from '../support/write-files.ts';
import {
  choose,
  entry,
  expectPicture,
  hashOf,
  hashOfFile,
  MIB,
  seek,
  startDownload,
  storedText,
  test,
  transfers,
  upload,
} from './support.ts';
import { noiseVideo } from './video.ts';

test('a pinned folder opens after a restart with nothing reachable, and the outbox delivers once', async ({
  newProfile,
  stack,
  scratch,
  enter,
  visit,
  line,
}) => {
  test.skip(!hasPublicData);
  const trip = path.join(stack.folder, 'Trip');
  writeFiles(stack.folder, {
    'Trip/film.webm': await noiseVideo(60),
    'Trip/plan.txt': 'first plan',
    'other.txt': 'unseen',
  });
  copyFileSync(path.join(publicData, 'images/Landscape_1.jpg'), path.join(trip, 'photo.jpg'));
  copyFileSync(path.join(publicData, 'documents/testPDF.pdf'), path.join(trip, 'guide.pdf'));
  const folder = scratch.folder();
  let page = await newProfile({ folder });
  await enter(page);
  await choose(page, 'Trip', 'Keep offline');
  await page.goto(`${line.url}#/settings/storage`);
  await expect(page.getByText(/Studio · 4 files · .* · Updated/)).toBeVisible();
  writeFiles(trip, { 'plan.txt': 'second plan', 'Days/monday.txt': 'a walk' });
  await expect(page.getByText(/Studio · 5 files · .* · Updated/)).toBeVisible();
  await expectAccessible(page);
  await expect.poll(() => hasAppStored(page)).toBe(true);

  await stack.agent.stop();
  await visit(page, 'view/Trip/plan.txt');
  await expect(page.getByText('second plan')).toBeVisible();
  await visit(page, 'files/Trip');
  await expect(page.getByText('The computer that shares this folder is offline.')).toBeVisible();

  await stack.relay.stop();
  await page.context().close();
  page = await newProfile({ folder });
  await visit(page, 'files');
  await expect(page.getByText('The relay is not answering.')).toBeVisible();
  await page.context().setOffline(true);
  await expect(page.getByText('This device is offline.')).toBeVisible();
  await page.context().setOffline(false);
  await entry(page, 'Trip').click();
  await entry(page, 'photo.jpg').click();
  await expectPicture(page, 'photo.jpg');
  await visit(page, 'view/Trip/guide.pdf');
  await expect(page.getByText('Apache Tika').first()).toBeVisible();
  await visit(page, 'view/Trip/film.webm');
  await seek(page, 45);
  await visit(page, 'view/other.txt');
  await expect(page.getByRole('heading', { name: 'Not available right now' })).toBeVisible();

  const [local, large] = [scratch.folder(), randomBytes(MIB)];
  writeFiles(local, { 'note.txt': 'written offline', 'scan.bin': large });
  await visit(page, 'files/Trip/Days');
  await upload(page, [path.join(local, 'note.txt'), path.join(local, 'scan.bin')]);
  await expect(transfers(page).getByText('Saved on this device.')).toHaveCount(2);
  await expectAccessible(page);
  rmSync(local, { recursive: true });
  await page.reload();
  await expect(transfers(page)).toContainText('2 uploads waiting');

  // The worker dies in the middle of sending, and the next one finishes the job.
  line.stallAfter(1);
  await stack.relay.start();
  await stack.agent.start();
  await expect.poll(() => line.stalled).toBe(true);
  await stopServiceWorkers(page);
  line.release();
  await expect(entry(page, 'scan.bin')).toBeVisible();
  await expect(transfers(page)).toContainText('2 uploads complete');
  expect(readdirSync(path.join(trip, 'Days')).sort()).toEqual(['monday.txt', 'note.txt', 'scan.bin']);
  expect(readFileSync(path.join(trip, 'Days/note.txt'), 'utf8')).toBe('written offline');
  expect(hashOfFile(trip, 'Days/scan.bin')).toBe(hashOf(large));

  expect(await storedText(page)).toContain('second plan');
  await page.getByRole('button', { name: 'Account: olivia' }).click();
  await page.getByRole('menuitem', { name: 'Sign out' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Sign out' }).click();
  await expect(page.getByRole('heading', { name: 'Sign in' })).toBeVisible();
  const secrets = /second plan|written offline|guide\.pdf|monday|Studio/;
  expect(await storedText(page)).not.toMatch(secrets);
  await expect.poll(() => filesMatching(path.join(folder, 'Default/IndexedDB'), secrets)).toEqual([]);
});

test('the least recently used goes first, pins never, and a full quota fails no download', async ({
  page,
  stack,
  enter,
  line,
  visit,
}) => {
  const contentOf = (name: string, size: number) =>
    Buffer.concat([Buffer.from(`content of ${name};`), randomBytes(size)]);
  const files = Object.fromEntries(
    ['a', 'b', 'c', 'kept'].map((name) => [`${name}.bin`, contentOf(name, MIB)]),
  );
  files['large.bin'] = contentOf('large', 24 * MIB);
  writeFiles(stack.folder, files);
  const held = async () =>
    [...(await storedText(page)).matchAll(/content of (\w+);/g)].map(([, name]) => name);
  const save = async (name: string) => {
    expect(hashOfFile(await (await startDownload(page, name)).path())).toBe(hashOf(files[name]!));
    await transfers(page).getByRole('button', { name: 'Close transfers' }).click();
  };
  // Chromium notices a change of quota late, so it comes first. The app and the small files fit.
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Storage.overrideQuotaForOrigin', {
    origin: new URL(line.url).origin,
    quotaSize: 20 * MIB,
  });
  await enter(page);
  await choose(page, 'kept.bin', 'Keep offline');
  await expect.poll(held).toEqual(['kept']);
  await page.goto(`${line.url}#/settings/storage`);
  await page
    .getByLabel('Keep up to')
    .evaluate((select: HTMLSelectElement) => select.add(new Option('2.5 MB', '2500000')));
  await page.getByLabel('Keep up to').selectOption('2500000');
  await visit(page, 'files');

  await save('a.bin');
  await save('b.bin');
  await expect.poll(held).toEqual(['a', 'b', 'kept']);
  const fetched = line.contentBytes;
  await save('a.bin');
  expect(line.contentBytes).toBe(fetched);
  await save('c.bin');
  await expect.poll(held).toEqual(['a', 'c', 'kept']);

  await page.goto(`${line.url}#/settings/storage`);
  await page.getByLabel('Keep up to').selectOption('2 GB');
  await page.getByRole('button', { name: 'Clear now' }).click();
  await expect.poll(held).toEqual(['kept']);
  await visit(page, 'files');
  await save('large.bin');
  await save('b.bin');
  await choose(page, 'large.bin', 'Keep offline');
  await page.goto(`${line.url}#/settings/storage`);
  await expect(page.getByText('This browser has no storage left for Nano.')).toBeVisible();
  expect(await held()).toContain('kept');

  const devices = await stack.owner.client.accounts.devices();
  await stack.owner.client.accounts.endDevices(
    devices.filter(({ name }) => /Chrome/.test(name)).map(({ id }) => id),
  );
  await expect(page.getByRole('heading', { name: 'Sign in' })).toBeVisible();
  expect(await storedText(page)).not.toMatch(/content of|kept\.bin/);
});

test("a guest's folder reloads offline, and goes when the link is revoked", async ({ page, stack, line }) => {
  writeFiles(stack.folder, { 'Shared/menu.txt': 'leek soup' });
  const link = await stack.owner.client.links.create(stack.room, { kind: 'folder', path: 'Shared' });
  await page.goto(line.url + new URL(link.url).hash);
  await entry(page, 'menu.txt').click();
  await expect(page.getByText('leek soup')).toBeVisible();
  await expect.poll(() => storedText(page)).toContain('leek soup');
  await expect.poll(() => hasAppStored(page)).toBe(true);

  await stack.relay.stop();
  await stopServiceWorkers(page);
  await page.reload();
  await expect(page.getByText('leek soup')).toBeVisible();

  await stack.relay.start();
  await stack.owner.client.links.revoke(stack.room, link.id);
  await expect.poll(() => storedText(page)).not.toMatch(/leek soup|menu\.txt/);
});

/** `build.json` is the last of the app's files to be stored. */
function hasAppStored(page: Page) {
  return page.evaluate(async () => (await caches.match('build.json')) !== undefined);
}

/** The browser may delete any of them meanwhile. */
async function filesMatching(folder: string, pattern: RegExp) {
  const files = await glob('**', { cwd: folder, absolute: true });
  const texts = await Promise.all(files.map((file) => readFile(file, 'latin1').catch(() => '')));
  return files.filter((_, index) => pattern.test(texts[index]!));
}
