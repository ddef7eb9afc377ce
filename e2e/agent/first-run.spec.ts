import { mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { PASSWORD } from '../support/accounts.ts';
import { expect, expectAccessible, test } from '../support/browser.ts';
import { startCommand } from '../support/command.ts';

test('the one link of the first run leads to a room that shows the chosen folder', async ({
  page,
  scratch,
}) => {
  const [home, top] = [scratch.folder(), scratch.folder()];
  for (const name of ['Invoices', 'Plans/2026', 'Photos'])
    mkdirSync(path.join(top, name), { recursive: true });
  writeFileSync(path.join(top, 'Plans/roof.txt'), 'flat roof');
  const start = (...args: string[]) => startCommand(scratch, home, ['up', '--search', 'lunr', ...args]);
  const first = start('--port', '0');
  const link = (await first.waitFor(/^Ready: (\S+)\n/m))[1]!;

  await page.goto(link);
  await page.getByLabel('Email').fill('olivia@example.org');
  await page.getByLabel('Username').fill('olivia');
  await page.getByLabel('Password', { exact: true }).fill(PASSWORD);
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Create account' }).click();
  await page.getByRole('button', { name: 'Make a recovery key' }).click();
  await page.getByRole('button', { name: 'I have kept it safe' }).click();

  await expect(page.getByRole('heading', { name: 'Connect your computer' })).toBeVisible();
  await page.reload();
  await page.getByLabel('Computer name').fill('Studio PC');
  await page.getByLabel('Admin passcode').fill('24680');
  await page.getByLabel('Repeat it').fill('24681');
  await page.getByRole('button', { name: 'Connect' }).click();
  await expect(page.getByRole('alert')).toHaveText('The two passcodes differ.');
  await expectAccessible(page);
  await page.getByLabel('Repeat it').fill('24680');
  await page.getByRole('button', { name: 'Connect' }).click();

  await expect(page.getByRole('textbox', { name: 'Folder', exact: true })).toHaveValue(homedir());
  await page.getByRole('button', { name: 'Share this folder' }).click();
  await expect(page.getByRole('alert')).toContainText('whole home folder');
  await page.getByRole('textbox', { name: 'Folder', exact: true }).fill(` "${top}/" `);
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: 'Plans' }).click();
  await expect(page.getByRole('button', { name: '2026' })).toBeVisible();
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Share this folder' }).click();
  await expect(page.getByRole('heading', { name: 'Plans' })).toBeVisible();
  await expect(page.getByText('roof.txt')).toBeVisible();
  expect(first.output.stdout).toBe(`Ready: ${link}\n`);

  expect(await first.stop('SIGINT')).toMatchObject({ code: 0 });
  expect((await start().waitFor(/^Ready: (\S+)\n/m))[1]).toBe(new URL('/', link).href);
  await page.reload();
  await expect(page.getByText('roof.txt')).toBeVisible();
  await page.goto(link);
  await expect(page).not.toHaveURL(/welcome/);
});
