import { rmSync } from 'node:fs';
import path from 'node:path';
import { TOTP } from 'otpauth';
import sharp from 'sharp';
import { codeIn, signInDevice, signUp } from '../support/accounts.ts';
import { expect, expectAccessible, signInAt, stopServiceWorkers, test } from '../support/browser.ts';
import { startRelay } from '../support/relay.ts';
import { startSmtp } from '../support/smtp.ts';
import { writeFiles } from '../support/write-files.ts';
import { entry, hashOf, hashOfFile, MIB, storedText, transfers, upload } from '../worker/support.ts';
import { codeBox, enterMailedCode, expectSignedIn, fillSignIn, press } from './steps.ts';

test('each change to an account takes its code from a real mail server', async ({
  page,
  scratch,
  newProfile,
}) => {
  const smtp = await startSmtp(scratch);
  const relay = await startRelay(scratch, { smtp: smtp.settings });
  const user = await signUp(scratch, relay, 'olivia');
  const dialog = page.getByRole('dialog');
  await signInAt(page, relay.url, user);

  await test.step('a new password', async () => {
    await page.goto(`${relay.url}#/settings/security`);
    await press(page, 'Change password');
    await dialog.getByLabel('New password').fill((user.password = 'walnut ferry 19 humming'));
    await press(dialog, 'Continue');
    await expect(codeBox(page)).toBeFocused();
    await codeBox(page).fill('12');
    await press(dialog, 'Set password');
    await expect(dialog.getByRole('alert')).toHaveText('A code has 6 digits.');
    await expectAccessible(page);
    await stopServiceWorkers(page);
    await codeBox(page).focus();
    await enterMailedCode(page, smtp, user.email, /new password/);
    await press(dialog, 'Set password');
    await expect(page.getByText('Your password is changed.')).toBeVisible();
    await expect.poll(() => user.client.session).toBeUndefined();
  });

  await test.step('a code at sign-in', async () => {
    await press(page, 'Turn on');
    await press(dialog, 'Continue');
    await enterMailedCode(page, smtp, user.email, /two-factor/);
    await press(dialog, 'Turn on');
    await expect(page.getByRole('heading', { name: 'Code at sign-in On' })).toBeVisible();
    const other = await newProfile();
    await other.goto(relay.url);
    await fillSignIn(other, user);
    await enterMailedCode(other, smtp, user.email, /sign in/);
    await other.keyboard.press('Enter');
    await expectSignedIn(other, 'olivia');
    await other.context().close();
  });

  await test.step('a picture and a new email', async () => {
    await page.goto(`${relay.url}#/settings/account`);
    const buffer = await sharp({ create: { width: 300, height: 200, channels: 3, background: 'teal' } })
      .png()
      .toBuffer();
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, 'Add a picture')]);
    await chooser.setFiles({ name: 'me.png', mimeType: 'image/png', buffer });
    await expect(page.locator('nano-account-settings img')).toHaveJSProperty('naturalWidth', 128);
    await expectAccessible(page);

    const email = 'olivia@example.net';
    await press(page, 'Change email');
    await dialog.getByLabel('New email').fill(email);
    await dialog.getByLabel('Password').fill(user.password);
    await press(dialog, 'Continue');
    await dialog
      .getByLabel('Code for the new address')
      .fill(codeIn((await smtp.take(email, /confirm/)).text));
    await dialog
      .getByLabel('Code for your account')
      .fill(codeIn((await smtp.take(user.email, /change your email/)).text));
    await press(dialog, 'Change email');
    await expect(page.getByText(`Your email is now ${email}.`)).toBeVisible();
    user.email = email;
  });

  await test.step('an authenticator app, whose code then deletes the account', async () => {
    await page.goto(`${relay.url}#/settings/security`);
    await press(page, 'Set up an app');
    const app = new TOTP({ secret: (await dialog.getByRole('code').innerText()).replaceAll(' ', '') });
    await dialog.getByLabel('Code from the app').fill(app.generate());
    await press(dialog, 'Continue');
    await enterMailedCode(page, smtp, user.email, /two-factor/);
    await press(dialog, 'Add the app');
    await expect(page.getByRole('heading', { name: 'Authenticator app On' })).toBeVisible();

    await page.goto(`${relay.url}#/settings/account`);
    await press(page, 'Delete account');
    await press(dialog, 'Continue');
    await expect(dialog).toContainText('from your authenticator app');
    await press(dialog, 'Mail me a new code');
    await smtp.take(user.email, /delete your account/);
    await expect(dialog).toContainText('Sent.');
    await codeBox(page).fill(app.generate({ timestamp: Date.now() + 30_000 }));
    await press(dialog, 'Delete account');
    await expect(page.getByRole('heading', { name: 'Sign in' })).toBeVisible();
    expect(await relay.relay.accounts.operator.list()).toEqual([]);
  });
});

test('people verify each other, and a device that is ended elsewhere keeps only its outbox, sealed', async ({
  page,
  stack,
  signIn,
}) => {
  const { owner, relay, scratch } = stack;
  const ben = await signUp(scratch, relay, 'ben');
  await owner.client.trust.resolve('ben');
  await signInDevice(scratch, relay, owner, { deviceName: '<b>Old</b> laptop' });
  await signIn(page, owner);
  const dialog = page.getByRole('dialog');

  await page.goto(`${relay.url}#/settings/security`);
  await press(page, 'Compare with ben');
  await expect(dialog.getByRole('code')).toHaveText((await ben.client.trust.person(owner.id)).safetyNumber);
  await expect(dialog.getByText('Not verified')).toBeVisible();
  await expectAccessible(page);
  await press(dialog, 'Mark as verified');
  await expect(dialog.getByText('Verified', { exact: true })).toBeVisible();
  await expect.poll(() => owner.client.trust.verified()).toEqual([ben.id]);

  await page.goto(`${relay.url}#/settings/devices`);
  await press(page, 'Sign out <b>Old</b> laptop');
  await press(dialog, 'Sign out');
  await expect(page.getByText('Old')).toHaveCount(0);
  await expectAccessible(page);

  await page.goto(`${relay.url}#/rooms/${stack.room}/files`);
  await expect(page.getByRole('heading', { name: 'Studio' })).toBeVisible();
  const [local, content] = [scratch.folder(), Buffer.alloc(4 * MIB + 1, 'the only copy ')];
  writeFiles(local, { 'sketch.txt': content });
  await expect(page.getByText('This folder is empty')).toBeVisible();
  await stack.agent.stop();
  await upload(page, path.join(local, 'sketch.txt'));
  await expect(transfers(page)).toContainText('Saved on this device.');
  rmSync(local, { recursive: true });
  expect(await storedText(page)).toContain('the only copy');
  const others = (await owner.client.accounts.devices()).filter(({ current }) => !current);
  await owner.client.accounts.endDevices(others.map(({ id }) => id));
  await expect(page.getByText('This device was signed out from another one.', { exact: true })).toBeVisible();
  await expect(page.getByRole('heading', { name: 'Sign in' })).toBeVisible();
  expect(await storedText(page)).not.toMatch(/only copy|sketch|Studio|olivia|sealedKeys/);

  await stopServiceWorkers(page);
  await stack.agent.start();
  await signIn(page, owner);
  await page.goto(`${relay.url}#/rooms/${stack.room}/files`);
  await expect(entry(page, 'sketch.txt')).toBeVisible();
  expect(hashOfFile(stack.folder, 'sketch.txt')).toBe(hashOf(content));
});

test('a sign-in reaches a new tab, and outlasts the browser only when it is remembered', async ({
  scratch,
  newProfile,
}) => {
  const relay = await startRelay(scratch);
  const user = await signUp(scratch, relay, 'olivia');
  const folder = scratch.folder();
  let page = await newProfile({ folder });
  const restartBrowser = async () => {
    await page.context().close();
    page = await newProfile({ folder });
    await page.goto(relay.url);
  };

  await signInAt(page, relay.url, user, { remember: false });
  const tab = await page.context().newPage();
  await tab.goto(relay.url);
  await expectSignedIn(tab, 'olivia');
  await restartBrowser();
  await expect(page.getByRole('heading', { name: 'Sign in' })).toBeVisible();

  await signInAt(page, relay.url, user, { remember: true });
  await restartBrowser();
  await page.goto(`${relay.url}#/settings/devices`);
  await expect(page.getByText('This device')).toBeVisible();
});
