import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Page } from '@playwright/test';
import { PRODUCT_VERSION } from '../../common/version.ts';
import { expect, test } from '../support/browser.ts';
import { startRelay } from '../support/relay.ts';
import type { Scratch } from '../support/scratch.ts';
import { writeFiles } from '../support/write-files.ts';
import { choose, entry, storedText, transfers, upload } from '../worker/support.ts';
import { type BrowserDump, dumpBrowser, restoreBrowser } from './browser-dump.ts';

const fixtures = path.join(import.meta.dirname, 'fixtures');
const fixtureOf = (release: string, name = 'browser') => path.join(fixtures, release, `${name}.json`);
const composer = (page: Page) => page.getByRole('textbox', { name: 'Message' });
const releases = readdirSync(fixtures).filter((name) => !name.startsWith('.'));

for (const release of releases) {
  test(`a browser's storage from ${release} opens, unless it says that it is newer`, async ({
    page,
    newProfile,
    scratch,
  }) => {
    const dump: BrowserDump = JSON.parse(readFileSync(fixtureOf(release), 'utf8'));
    await openWith(page, scratch, dump);
    await page.getByRole('link', { name: 'Studio' }).first().click();
    await entry(page, 'Recipes').click();
    await expect(transfers(page)).toContainText('late.txt');
    await entry(page, 'soup.txt').click();
    await expect(page.getByText('leek and potato')).toBeVisible();
    await page.getByRole('button', { name: 'Close the preview' }).click();
    await page.getByRole('link', { name: 'Chat' }).click();
    await expect(page.getByRole('log')).toContainText('Lunch is at noon');
    await expect(page.getByRole('log')).toContainText('I will be late');
    await expect(composer(page)).toHaveValue('Start without');
    await page.evaluate(() => location.assign('#/settings/storage'));
    await expect(page.getByText(/Studio · 1 file · 15 B/)).toBeVisible();

    const future = await newProfile();
    await openWith(
      future,
      scratch,
      dump.map((database) => ({ ...database, version: 999 })),
    );
    await expect(future.getByText(/written by a newer Nano \(format 999/)).toBeVisible();
  });

  test(`a guest's storage from ${release} opens`, async ({ page, scratch }) => {
    const { address, dump } = JSON.parse(readFileSync(fixtureOf(release, 'guest'), 'utf8'));
    await openWith(page, scratch, dump, address);
    await entry(page, 'soup.txt').click();
    await expect(page.getByText('leek and potato')).toBeVisible();
  });
}

// `npm run fixtures` runs this, after it has written the rest.
if (process.env.NANO_WRITE_FIXTURES) {
  test("write this release's fixture", async ({ page, stack, scratch, signIn }) => {
    const local = scratch.folder();
    writeFiles(local, { 'late.txt': 'added offline' });
    writeFiles(stack.folder, { 'Recipes/soup.txt': 'leek and potato' });
    await stack.owner.client.chat.send(
      { kind: 'room', id: stack.room },
      { text: 'Lunch is at noon' },
      { now: true },
    );
    await signIn(page, stack.owner);
    await page.goto(`${stack.relay.url}#/rooms/${stack.room}/files`);
    await choose(page, 'Recipes', 'Keep offline');
    await expect.poll(() => storedText(page)).toContain('leek and potato');
    await page.getByRole('link', { name: 'Chat' }).click();
    await expect.poll(() => storedText(page)).toContain('Lunch is at noon');
    await page.getByRole('link', { name: 'Files', exact: true }).click();
    await stack.agent.stop();
    await upload(page, path.join(local, 'late.txt'));
    await expect(transfers(page)).toContainText('Saved on this device.');
    await page.getByRole('link', { name: 'Chat' }).click();
    await expect(page.getByRole('log')).toContainText('Lunch is at noon');
    await stack.relay.stop();
    await composer(page).fill('I will be late');
    await composer(page).press('Enter');
    await expect.poll(() => storedText(page)).toContain('I will be late');
    await composer(page).fill('Start without');
    await expect.poll(() => storedText(page)).toContain('Start without');
    writeFileSync(fixtureOf(PRODUCT_VERSION), `${JSON.stringify(await dumpBrowser(page))}\n`);
  });

  test("write this release's fixture of a guest", async ({ page, stack }) => {
    writeFiles(stack.folder, { 'Recipes/soup.txt': 'leek and potato' });
    const { url } = await stack.owner.client.links.create(stack.room, { kind: 'folder', path: 'Recipes' });
    await page.goto(url);
    await entry(page, 'soup.txt').click();
    await expect.poll(() => storedText(page)).toContain('leek and potato');
    const fixture = { address: new URL(url).hash, dump: await dumpBrowser(page) };
    writeFileSync(fixtureOf(PRODUCT_VERSION, 'guest'), `${JSON.stringify(fixture)}\n`);
  });
}

/** The relay only serves the app. It does not know the stored session, so the app must not reach it. */
async function openWith(page: Page, scratch: Scratch, dump: BrowserDump, address = '') {
  const relay = await startRelay(scratch);
  relay.relay.peers.accept = (socket) => socket.terminate();
  await page.goto(`${relay.url}build.json`);
  await restoreBrowser(page, dump);
  await page.goto(relay.url + address);
}
