import type { Page } from '@playwright/test';
import { expect, expectAccessible, PHONE, stopServiceWorkers, test } from '../support/browser.ts';
import { choose } from '../worker/support.ts';
import { wordFile } from './support/office-files.ts';
import { writeFiles } from '../support/write-files.ts';

const FILES = {
  'Contracts/Lease 2026.docx': wordFile(
    'The tenant of the studio in Zürich keeps the flat roof clear, and the lease runs for five years.',
  ),
  'Contracts/Annex.docx': wordFile('The boiler is serviced in autumn.'),
  'Contracts/notes.txt': 'Ask the landlord about the gutter before the lease is renewed in spring.',
  '<img src=x onerror=alert(1)>.txt': 'A <b>lease</b> in markup.',
  ...Object.fromEntries(
    Array.from({ length: 24 }, (_, at) => [`Invoices/invoice-${at}.txt`, `Payment ${at}`]),
  ),
};

test('search finds files and chat, opens them in place, and goes on offline', async ({
  page,
  stack,
  signIn,
}) => {
  writeFiles(stack.folder, FILES);
  await stack.owner.client.chat.send(
    { kind: 'room', id: stack.room },
    { text: 'Who has the signed lease?' },
    { now: true },
  );
  await signIn(page, stack.owner);
  await page.getByRole('link', { name: 'Studio', exact: true }).click();
  await expect(page.getByText('Contracts')).toBeVisible();
  await expect.poll(() => stack.agent.agent.search.status()).toMatchObject({ files: 28, pending: 0 });
  const box = page.getByRole('searchbox', { name: 'Search' });
  const files = page.getByRole('region', { name: 'Files' });
  const rows = files.getByRole('listitem');

  await test.step('results come while typing, with reason and snippet', async () => {
    await page.keyboard.press('/');
    await page.keyboard.type('lease');
    await expect(rows).toHaveCount(3);
    await expect(box).toBeFocused();
    await expect(rows.first()).toContainText('Lease 2026.docx');
    await expect(rows.first()).toContainText('Name and content');
    await expect(files).toContainText('A <b>lease</b> in markup.');
    await expect(page.getByRole('region', { name: 'Messages' }).locator('mark')).toHaveText('lease');
    await expect(page.getByText('4 results · Lunr')).toBeVisible();
    await expectAccessible(page);
  });

  await test.step('a hit opens by keyboard, and Back returns to the results', async () => {
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Enter');
    await expect(page).toHaveURL(/view\/Contracts/);
    await expect(page.getByText('the lease runs for five years.')).toBeVisible();
    await page.goBack();
    await expect(box).toHaveValue('lease');
    await page.getByRole('link', { name: /Who has the signed/ }).click();
    await expect(page.getByRole('log')).toContainText('Who has the signed lease?');
  });

  await test.step('half a word, a malformed query, no match and many matches', async () => {
    await box.fill('gutt');
    await expect(files.locator('mark')).toHaveText('gutter');
    await box.fill('"flat roof');
    await expect(page.getByRole('alert')).toContainText('A quotation mark is missing');
    await expectAccessible(page);
    await box.fill('payment');
    await page.getByRole('button', { name: 'Show more files' }).click();
    await expect(rows).toHaveCount(24);
    await box.fill('+studio -zurich');
    await page.getByRole('link', { name: 'Search everywhere' }).click();
    await expect(page.getByRole('region', { name: 'Rooms' })).toContainText('Studio');
    await box.press('Escape');
    await expect(page.getByRole('log')).toBeVisible();
  });

  await test.step('with relay and agent gone, saved files and chat are found', async () => {
    await page.goto(`${stack.relay.url}#/rooms/${stack.room}/files`);
    await choose(page, 'Contracts', 'Keep offline');
    await page.goto(`${stack.relay.url}#/settings/storage`);
    await expect(page.getByText(/Studio · 3 files · .* · Updated/)).toBeVisible();
    await expect.poll(() => storedKeys(page), { timeout: 30_000 }).toMatch(/search\.text:\S*Annex/);
    await stack.agent.stop();
    await stack.relay.stop();
    await stopServiceWorkers(page);
    await box.fill('boiler gutter signed');
    await expect(rows).toHaveCount(2);
    await expect(page.getByText(/In “Studio”, only files saved on this device were searched/)).toBeVisible();
    await expect(page.getByRole('region', { name: 'Messages' })).toContainText('signed lease');
  });
});

function storedKeys(page: Page) {
  return page.evaluate(async () => {
    const result = <T>(request: IDBRequest<T>) =>
      new Promise<T>((resolve) => (request.onsuccess = () => resolve(request.result)));
    const keys: IDBValidKey[] = [];
    for (const { name = '' } of await indexedDB.databases()) {
      const database = await result(indexedDB.open(name));
      if (database.objectStoreNames.contains('records'))
        keys.push(...(await result(database.transaction('records').objectStore('records').getAllKeys())));
      database.close();
    }
    return keys.join(' ');
  });
}

test('a guest on a phone searches their folder', async ({ stack, newProfile }) => {
  writeFiles(stack.folder, FILES);
  const { url } = await stack.owner.client.links.create(stack.room, { kind: 'folder', path: 'Contracts' });
  const page = await newProfile(PHONE);
  await page.goto(url);
  await page.getByRole('searchbox', { name: 'Search' }).fill('lease');
  await expect(page.getByRole('region', { name: 'Files' }).getByRole('listitem')).toHaveCount(2);
  await expect(page.getByRole('link', { name: 'Everywhere' })).toHaveCount(0);
  await expectAccessible(page);
  await page.getByRole('link', { name: /^notes\.txt/ }).tap();
  await expect(page).toHaveURL(/view\/notes\.txt/);
});
