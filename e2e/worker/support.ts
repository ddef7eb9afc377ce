import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Page } from '@playwright/test';
import { test as base, expect, signInAt } from '../support/browser.ts';
import { startLine } from './line.ts';

export const MIB = 2 ** 20;

interface Fixtures {
  line: Awaited<ReturnType<typeof startLine>>;
  /** Goes to a page of the stack's room, such as `files/Photos`. */
  visit(page: Page, place: string): Promise<unknown>;
  /** Signs the owner in through `line`, and opens the room's files. */
  enter(page: Page, options?: { remember?: boolean }): Promise<void>;
}

export const test = base.extend<Fixtures>({
  line: async ({ scratch, stack }, use) => use(await startLine(scratch, stack.relay.url)),
  visit: ({ line, stack }, use) =>
    use((page, place) => page.goto(`${line.url}#/rooms/${stack.room}/${place}`)),
  enter: ({ line, stack, visit }, use) =>
    use(async (page, options) => {
      await signInAt(page, line.url, stack.owner, options);
      await visit(page, 'files');
    }),
});

export function hashOf(content: Uint8Array | string) {
  return createHash('sha256').update(content).digest('hex');
}

export function hashOfFile(...parts: string[]) {
  return hashOf(readFileSync(path.join(...parts)));
}

export function entry(page: Page, name: string) {
  return page.getByRole('grid').getByRole('link', { name, exact: true });
}

export function transfers(page: Page) {
  return page.getByRole('region', { name: 'Transfers' });
}

export async function choose(page: Page, name: string, action: string) {
  await page.getByRole('button', { name: `More actions for ${name}`, exact: true }).click();
  await page.getByRole('menuitem', { name: action }).click();
}

export async function startDownload(page: Page, name: string) {
  const started = page.waitForEvent('download');
  await choose(page, name, 'Download');
  return started;
}

export async function upload(page: Page, paths: string | string[], what = 'Upload files') {
  const chooser = page.waitForEvent('filechooser');
  await page.getByRole('button', { name: 'Upload', exact: true }).click();
  await page.getByRole('menuitem', { name: what }).click();
  await (await chooser).setFiles(paths);
}

export async function expectPicture(page: Page, name: string) {
  const picture = page.getByRole('dialog').getByRole('img', { name });
  await expect
    .poll(() => picture.evaluate((image: HTMLImageElement) => image.naturalWidth))
    .toBeGreaterThan(0);
}

export async function seek(page: Page, seconds: number) {
  const video = page.locator('video');
  const state = () =>
    video.evaluate((player: HTMLVideoElement) => [player.seeking, player.readyState > 1, player.currentTime]);
  await expect.poll(async () => (await state())[1]).toBe(true);
  await video.evaluate((player: HTMLVideoElement, time) => void (player.currentTime = time), seconds);
  await expect.poll(state).toEqual([false, true, seconds]);
}

/** Everything that the site has stored, apart from the app's own files, as text. */
export function storedText(page: Page) {
  return page.evaluate(async () => {
    const done = <T>(request: IDBRequest<T>) =>
      new Promise<T>((resolve) => (request.onsuccess = () => resolve(request.result)));
    const textOf = async (value: unknown): Promise<string> => {
      if (value instanceof Blob) return value.slice(0, 4096).text();
      if (value instanceof Uint8Array) return new TextDecoder().decode(value);
      if (typeof value !== 'object' || !value) return String(value);
      return (await Promise.all(Object.values(value).map(textOf))).join(' ');
    };
    const found: unknown[] = [Object.entries(localStorage), Object.entries(sessionStorage)];
    for (const { name } of await indexedDB.databases()) {
      const opening = indexedDB.open(name!);
      // If the app has deleted it meanwhile, opening must not make an empty one.
      opening.onupgradeneeded = () => opening.transaction!.abort();
      const gone = new Promise<undefined>((resolve) => (opening.onerror = () => resolve(undefined)));
      const database = await Promise.race([done(opening), gone]);
      if (!database) continue;
      for (const storeName of database.objectStoreNames) {
        const store = database.transaction(storeName).objectStore(storeName);
        found.push(await Promise.all([done(store.getAllKeys()), done(store.getAll())]));
      }
      database.close();
    }
    for (const name of await caches.keys()) {
      const urls = (await (await caches.open(name)).keys()).map(({ url }) => url);
      found.push(urls.filter((url) => !url.includes('/assets/')));
    }
    return textOf(found);
  });
}
