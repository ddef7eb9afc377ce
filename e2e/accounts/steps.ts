import type { Locator, Page } from '@playwright/test';
import { codeIn } from '../support/accounts.ts';
import { expect } from '../support/browser.ts';
import type { TestSmtp } from '../support/smtp.ts';

export function press(within: Page | Locator, name: string) {
  return within.getByRole('button', { name, exact: true }).click();
}

export function codeBox(page: Page) {
  return page.getByRole('textbox', { name: /^Code (Sent|Enter)/ });
}

/** Types the code from the mail whose subject names `purpose`. */
export async function enterMailedCode(page: Page, smtp: TestSmtp, to: string, purpose: RegExp) {
  await expect(codeBox(page)).toBeFocused();
  await codeBox(page).fill(codeIn((await smtp.take(to, purpose)).text));
}

export async function fillSignIn(page: Page, { email, password }: { email: string; password: string }) {
  await page.getByLabel('Email').fill(email);
  await page.getByLabel('Password', { exact: true }).fill(password);
  await press(page, 'Sign in');
}

export function expectSignedIn(page: Page, username: string) {
  return expect(page.getByRole('button', { name: `Account: ${username}` })).toBeVisible();
}

/** How many records the origin holds in IndexedDB. */
export function storedRecords(page: Page) {
  return page.evaluate(async () => {
    const settled = <T>(request: IDBRequest<T>) =>
      new Promise<T>((resolve) => (request.onsuccess = () => resolve(request.result)));
    let count = 0;
    for (const { name } of await indexedDB.databases()) {
      const database = await settled(indexedDB.open(name!));
      for (const store of database.objectStoreNames) {
        count += await settled(database.transaction(store).objectStore(store).count());
      }
      database.close();
    }
    return count;
  });
}
