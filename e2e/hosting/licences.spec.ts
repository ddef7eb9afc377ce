import { readFileSync } from 'node:fs';
import { signUp } from '../support/accounts.ts';
import { expect, expectAccessible, signInAt, test } from '../support/browser.ts';
import { startRelay } from '../support/relay.ts';

test('someone orders tokens, redeems one, and reads the About page', async ({ page, scratch }) => {
  const relay = await startRelay(scratch, { licences: true });
  const ada = await signUp(scratch, relay, 'ada');
  await signInAt(page, relay.url, ada);
  await page.goto(`${relay.url}#/settings/account`);
  await page.getByRole('link', { name: 'Licences' }).click();
  await page.getByRole('button', { name: 'Order' }).click();
  await page.getByLabel('Tokens to give away').check();
  await page.getByLabel('Computers at once').fill('3');
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Place the order' }).click();
  await expect(page.getByText('Waiting for approval')).toBeVisible();

  const { ledger } = relay.relay.licences;
  await ledger.decide((await ledger.orders())[0].id, 'approved');
  await page.getByRole('button', { name: 'Redeem a token' }).click();
  await page.getByRole('textbox', { name: 'Token' }).fill((await ledger.tokens(ada.id))[0].code);
  await page.keyboard.press('Enter');
  await expect(page.getByText('let 3 computers share folders')).toBeVisible();
  await expect(page.getByText('Redeemed', { exact: true })).toBeVisible();
  await expectAccessible(page);

  await page.getByRole('link', { name: 'About' }).click();
  await expect(page.getByText('no outside audit and no Common Criteria certification')).toBeVisible();
  await expect(page.getByText(JSON.parse(readFileSync('dist/app/build.json', 'utf8')).hash)).toBeVisible();
  await expect(page.getByText('Needed for each computer')).toBeVisible();
  await expectAccessible(page);
  expect(await (await fetch(`${relay.url}notices.txt`)).text()).toMatch(/^lit-html .*BSD/m);
});
