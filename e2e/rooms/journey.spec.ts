import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { Page } from '@playwright/test';
import sharp from 'sharp';
import { press } from '../accounts/steps.ts';
import { filePage } from '../files/file-page.ts';
import { writeFiles } from '../support/write-files.ts';
import { linkIn, nextMail, PASSWORD, signUp } from '../support/accounts.ts';
import { expect, expectAccessible, PHONE, stopServiceWorkers, test } from '../support/browser.ts';

const NAME = '<img src=x onerror="throw 1"> & Co';

const dialog = (page: Page) => page.getByRole('dialog');
const memberRow = (page: Page, name: string) =>
  page.getByRole('row').filter({ has: page.getByText(name, { exact: true }) });
const composer = (page: Page) => page.getByRole('textbox', { name: 'Message' });
const openTab = (page: Page, name: string) =>
  page
    .getByRole('link', { name: new RegExp(`^${name}`) })
    .first()
    .click();

async function invite(page: Page, username: string, roles: string[]) {
  await press(page, 'Invite');
  if (username) await page.getByLabel('Username').fill(username);
  else await page.getByLabel('Anyone, by a one-time link').check();
  await dialog(page)
    .getByLabel(/^\s*Edit/)
    .uncheck();
  for (const role of roles)
    await dialog(page)
      .getByLabel(new RegExp(`^\\s*${role}`))
      .check();
  await press(dialog(page), username ? 'Invite' : 'Create invitation link');
}

/** From the dialog that shows a new link. */
async function takeLink(page: Page) {
  await expect(page.getByRole('img', { name: 'QR code of the link' })).toBeVisible();
  await expect(dialog(page)).toContainText('works only on the computer that the relay runs on');
  const url = await dialog(page).getByRole('textbox').inputValue();
  await press(page, 'Done');
  return url;
}

async function post(page: Page, text: string) {
  await composer(page).fill(text);
  await page.keyboard.press('Enter');
  await expect(page.getByRole('log')).toContainText(text);
}

test.use({ stackOptions: { settings: { registration: 'invite' } } });

test('an owner, an admin, an editor, a reader and a guest work in one room', async ({
  page: owner,
  stack,
  scratch,
  signIn,
  newProfile,
}) => {
  test.slow();
  writeFiles(stack.folder, {
    'Plans/roof.txt': 'Flat roof',
    'Inbox/earlier.txt': 'Earlier',
    'private.txt': 'Wages',
  });
  const [admin, editor, reader, guest] = [
    await newProfile(),
    await newProfile(),
    await newProfile(),
    await newProfile(PHONE),
  ];
  const [adam, edith] = [
    await signUp(scratch, stack.relay, 'adam'),
    await signUp(scratch, stack.relay, 'edith'),
  ];
  await Promise.all([signIn(owner, stack.owner), signIn(admin, adam), signIn(editor, edith)]);
  const files = (page: Page) => filePage(page, stack);

  await test.step('the owner names the room, and invites an admin', async () => {
    await files(owner).goTo('settings');
    await press(owner, 'Rename');
    await files(owner).answer(NAME);
    const picture = await sharp({ create: { width: 300, height: 200, channels: 3, background: 'teal' } })
      .png()
      .toBuffer();
    await owner
      .getByLabel('Picture')
      .setInputFiles({ name: 'room.png', mimeType: 'image/png', buffer: picture });
    await expect(owner.locator('nano-general-settings img')).toBeVisible();
    await invite(owner, 'adam', ['Edit', 'Share', 'Admin']);
    await expect(memberRow(owner, 'adam')).toContainText('Invited');
    await expectAccessible(owner);

    await press(admin, `Join ${NAME}`);
    await expect(admin.getByRole('heading', { level: 1 })).toHaveText(NAME);
    await expect(memberRow(owner, 'adam')).not.toContainText('Invited');
  });

  await test.step('the admin invites an editor by name, and a newcomer by link', async () => {
    await files(admin).goTo('settings');
    await invite(admin, 'edith', ['Edit']);
    await press(editor, `Join ${NAME}`);
    await files(editor).button('New').click();
    await files(editor).choose('(New )?[Ff]older');
    await files(editor).answer('Drafts');
    await expect(files(editor).row('Drafts')).toBeVisible();
    await files(editor).goTo('chat');
    await post(editor, 'The drafts are in.');

    await invite(admin, '', []);
    const invitation = await takeLink(admin);
    await reader.goto(invitation);
    await expect(reader.getByText('adam invites you')).toBeVisible();
    await expectAccessible(reader);
    await press(reader, 'Create an account');
    const mail = nextMail(stack.relay, 'rita@example.org');
    await reader.getByLabel('Email').fill('rita@example.org');
    await reader.getByLabel('Password', { exact: true }).fill(PASSWORD);
    await press(reader, 'Create account');
    await reader.goto(linkIn((await mail).text));
    await reader.getByLabel('Username').fill('rita');
    await reader.getByLabel('Email').fill('rita@example.org');
    await reader.getByLabel('Password').fill(PASSWORD);
    await press(reader, 'Finish');
    await reader.getByText(/^\s*(Later|Skip|Not now)/).click();
    await press(reader, 'Join as rita');
    await expect(files(reader).row('Drafts')).toBeVisible();
    await reader.goto(invitation);
    await expect(reader).toHaveURL(/#\/rooms\//);
    await expect(files(reader).row('Drafts')).toBeVisible();
    await expect(files(reader).button('Upload')).toHaveCount(0);
    await openTab(reader, 'Chat');
    await expect(reader.getByRole('log')).toContainText('The drafts are in.');
  });

  await test.step('roles are tick boxes, and a message board silences plain members', async () => {
    await expect(admin.getByLabel('Admin for edith')).toBeDisabled();
    await admin.getByLabel('Message board').check();
    await expect(composer(reader)).toHaveCount(0);
    await admin.getByLabel('Moderator for edith').check();
    await expect(owner.getByLabel('Moderator for edith')).toBeChecked();
    await post(editor, 'From the board');
    await expect(reader.getByRole('log')).toContainText('From the board');
  });

  await test.step('a guest opens one folder with its password, until the link is revoked', async () => {
    await files(admin).goTo('files');
    await files(admin).act('Plans', 'Share');
    await expect(dialog(admin)).toContainText('download everything in “Plans”');
    await admin.getByLabel('Expires').selectOption('In 7 days');
    await admin.getByLabel('Password (optional)').fill('open sesame');
    await expectAccessible(admin);
    await press(admin, 'Create link');
    const url = await takeLink(admin);

    await guest.goto(url.slice(0, -3));
    await expect(guest.getByRole('heading', { name: 'Link not complete' })).toBeVisible();
    await guest.goto(url);
    await guest.getByLabel('Password').fill('open barley');
    await press(guest, 'Open');
    await expect(guest.getByRole('alert')).toContainText('not this link’s password');
    await expectAccessible(guest);
    await guest.getByLabel('Password').fill('open sesame');
    await press(guest, 'Open');
    await expect(files(guest).names).toHaveText(['roof.txt']);
    await expect(guest.getByRole('link', { name: /Chat|Settings/ })).toHaveCount(0);
    await stopServiceWorkers(guest);
    await guest.reload();
    await files(guest).open('roof.txt');
    await expect(files(guest).preview).toContainText('Flat roof');

    await press(owner, 'Revoke Plans');
    await press(dialog(owner), 'Revoke');
    await expect(guest.getByRole('heading', { name: 'Link no longer works' })).toBeVisible();
  });

  await test.step('a link to one file opens at that file', async () => {
    const { url } = await stack.owner.client.links.create(stack.room, {
      kind: 'file',
      path: 'Plans/roof.txt',
    });
    await guest.goto(url);
    await expect(files(guest).preview).toContainText('Flat roof');
    await expectAccessible(guest);
  });

  await test.step('the guest sends a file, and sees nothing', async () => {
    await files(admin).act('Inbox', 'Share');
    await admin.getByLabel('Upload only').check();
    await press(admin, 'Create link');
    await guest.goto(await takeLink(admin));
    await guest
      .getByLabel('Files to send')
      .setInputFiles({ name: 'scan.txt', mimeType: 'text/plain', buffer: Buffer.from('Signed') });
    await expect(guest.getByText('1 file has arrived')).toBeVisible();
    await expect(guest.getByText('earlier.txt')).toHaveCount(0);
    await expectAccessible(guest);
    expect(readFileSync(path.join(stack.folder, 'Inbox/scan.txt'), 'utf8')).toBe('Signed');
  });

  await test.step('the guest reads the whole room, until links are switched off', async () => {
    await press(owner, 'Link to the room');
    await press(owner, 'Create link');
    await guest.goto(await takeLink(owner));
    await openTab(guest, 'Chat');
    await expect(guest.getByRole('log')).toContainText('From the board');
    await owner.getByLabel('Allow links').click();
    await press(owner, 'End all links');
    await expect(guest.getByRole('heading', { name: 'Link no longer works' })).toBeVisible();
  });

  await test.step('with the computer away, the admin is told why, and a removal is pending', async () => {
    await files(admin).goTo('settings');
    await stack.agent.stop();
    await expect(admin.getByText('only the owner can make changes')).toBeVisible();
    await expect(admin.getByLabel('Share for rita')).toBeDisabled();
    await press(owner, 'More for rita');
    await owner.getByRole('menuitem', { name: 'Remove from the room' }).click();
    await press(dialog(owner), 'Remove');
    await expect(memberRow(owner, 'rita')).toContainText('Removal pending');
    await expect(reader.getByText('You are no longer in this room.').first()).toBeVisible();
    await stack.agent.start();
    await expect(memberRow(owner, 'rita')).toHaveCount(0);
  });

  await test.step('the editor leaves and makes a room of her own, and the owner deletes this one', async () => {
    await files(editor).goTo('settings');
    await press(editor, 'Leave room');
    await press(dialog(editor), 'Leave room');
    await expect(memberRow(owner, 'edith')).toHaveCount(0);
    await press(editor, 'Add');
    await editor.getByRole('menuitem', { name: 'New room' }).click();
    await files(editor).answer('Garden');
    await expect(editor.getByRole('link', { name: 'Choose a folder' })).toBeVisible();

    await press(owner, 'Delete room');
    await press(dialog(owner), 'Delete room');
    await expect(admin.getByText('This room was deleted.').first()).toBeVisible();
    expect(readdirSync(stack.folder)).toContain('private.txt');
  });
});
