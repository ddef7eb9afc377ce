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

/** Types the code from the mail whose subject names `purpose`, as a Japanese keyboard does. */
export async function enterMailedCode(page: Page, smtp: TestSmtp, to: string, purpose: RegExp) {
  await expect(codeBox(page)).toBeFocused();
  const digits = [...codeIn((await smtp.take(to, purpose)).text)];
  await codeBox(page).fill(digits.map((digit) => '０１２３４５６７８９'[Number(digit)]).join('\u3000'));
}

export async function fillSignIn(page: Page, { email, password }: { email: string; password: string }) {
  await page.getByLabel('Email').fill(email);
  await page.getByLabel('Password', { exact: true }).fill(password);
  await press(page, 'Sign in');
}

export function expectSignedIn(page: Page, username: string) {
  return expect(page.getByRole('button', { name: `Account: ${username}` })).toBeVisible();
}
