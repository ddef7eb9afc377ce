import fs, { mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { mock } from 'node:test';
import { errno } from '../drive/local-drive.ts';
import { startUnpairedAgent } from '../support/agent.ts';
import { expect, expectAccessible, test } from '../support/browser.ts';
import { addMember } from '../support/rooms.ts';

test.use({ stackOptions: { local: { remote_admin_policy: 'restrict' }, passcode: '24680' } });

test('an owner pairs a computer, moves a room to it, and manages both', async ({
  page,
  scratch,
  stack,
  signIn,
}) => {
  await addMember(stack, 'mia', ['edit', 'share']);
  await stack.owner.client.links.create(stack.room, { kind: 'room' });
  const server = await startUnpairedAgent(scratch, { remote: { name: '<b>Server</b>' } });
  const top = scratch.folder();
  mkdirSync(path.join(top, 'Archive'));
  const dialog = page.locator('nano-dialog');
  const button = (name: string) => dialog.getByRole('button', { name, exact: true });
  const card = (name: string) =>
    page.locator('nano-computer-card', { has: page.getByRole('heading', { name }) });
  const choose = async (computer: string, item: string) => {
    await page.getByRole('button', { name: `More for ${computer}` }).click();
    await page.getByRole('menuitem', { name: item }).click();
  };

  scratch.defer(() => mock.restoreAll());
  mock.method(fs, 'watch', () => {
    throw errno('ENOSPC'); // The system has no file watches left for the second computer.
  });

  await signIn(page, stack.owner);
  await page.goto(`${stack.relay.url}#/pair/${await server.agent.pairing.begin(stack.relay.url)}`);
  await expect(page.getByLabel('Computer name')).toHaveValue('<b>Server</b>');
  await page.getByRole('button', { name: 'Connect' }).click();
  await page.getByRole('link', { name: 'Later' }).click();
  await expect(card('Studio PC')).toContainText('Needs the passcode');
  await expect(card('<b>Server</b>')).toContainText('shares nothing yet');

  await card('Server').getByRole('button', { name: 'Add a folder' }).click();
  await expect(dialog.getByRole('textbox', { name: 'Folder' })).toHaveValue(homedir());
  await dialog.getByRole('textbox', { name: 'Folder' }).fill(top);
  await page.keyboard.press('Enter');
  await button('Archive').click();
  await expect(dialog.getByText('No folders in here')).toBeVisible();
  await button('Choose this folder').click();
  await dialog.getByRole('combobox').selectOption({ label: 'Studio' });
  await expect(dialog.getByRole('listitem').last()).toContainText(
    /mia\s*Can change and delete files, make links\s*Not verified/,
  );
  await expect(dialog.getByText('1 link for guests')).toBeVisible();
  await expectAccessible(page);
  await button('Share').click();
  await expect(card('Server').getByRole('link', { name: 'Studio' })).toBeVisible();

  await expect(card('Studio PC')).toContainText('Two computers claim the room “Studio”');
  await expectAccessible(page);
  await page.getByRole('button', { name: 'End this one’s claim' }).click();
  await dialog.getByLabel('Passcode', { exact: true }).fill('11111');
  await button('Unlock').click();
  await expect(dialog.getByRole('alert')).toHaveText('That is not the passcode.');
  await dialog.getByLabel('Passcode', { exact: true }).fill('24680');
  await button('Unlock').click();
  await button('Take out').click();
  await expect(card('Studio PC')).toContainText('In no room yet');

  await choose('Studio PC', 'Settings');
  await dialog.getByLabel('Name').fill('Old PC');
  await dialog.getByLabel('Refuse links').check();
  await button('Save').click();
  await expect(card('Old PC')).toContainText('Members only, no links');

  const secret = stack.agent.agent.contentSecret;
  await choose('Old PC', 'Rotate secrets');
  await button('Rotate').click();
  await expect.poll(() => stack.agent.agent.contentSecret).not.toEqual(secret);
  await choose('Old PC', 'Logs');
  await expect(dialog.getByRole('listitem').filter({ hasText: 'wrong-passcode' })).toContainText('olivia');
  await expectAccessible(page);
  await page.keyboard.press('Escape');

  await choose(path.basename(stack.folder), 'Stop sharing');
  await button('Stop sharing').click();
  await expect(card('Old PC')).toContainText('shares nothing yet');
  await stack.agent.stop();
  await expect(card('Old PC')).toContainText('Offline');
  await choose('Old PC', 'Remove computer');
  await button('Remove').click();
  await expect(card('Old PC')).toHaveCount(0);

  await card('Server').getByRole('link', { name: 'Studio' }).click();
  await expect(page.getByText('This folder is empty')).toBeVisible();
  writeFileSync(path.join(top, 'Archive/polled.txt'), '');
  await expect(page.getByRole('link', { name: 'polled.txt' })).toBeVisible();
  await page.goBack();
  await choose('<b>Server</b>', 'Logs');
  await dialog.getByRole('combobox').selectOption('process');
  await expect(dialog.getByText('Nano looks for changes by polling')).toBeVisible();
});
