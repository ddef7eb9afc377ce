import { readFile } from 'node:fs/promises';
import { linkIn, PASSWORD } from '../support/accounts.ts';
import { expect, expectAccessible, PHONE, test } from '../support/browser.ts';
import { startRelay } from '../support/relay.ts';
import { startSmtp } from '../support/smtp.ts';
import { startStack } from '../support/stack.ts';
import { enterMailedCode, expectSignedIn, fillSignIn, press } from './steps.ts';

const email = 'maria@example.org';

test('an invited person registers by mail, loses every device, and recovers', async ({
  page,
  scratch,
  newProfile,
}) => {
  const smtp = await startSmtp(scratch);
  const { relay, owner, room } = await startStack(scratch, {
    settings: { smtp: smtp.settings, registration: 'invite' },
  });

  await test.step('sign up', async () => {
    await page.goto(`${relay.url}#/sign-up`);
    await expect(page.getByRole('heading', { name: 'You need an invitation' })).toBeVisible();
    await page.goto((await owner.client.links.createInvitation(room)).url);
    await press(page, 'I have an account');
    await page.getByRole('link', { name: 'Create an account' }).click();
    await expect(page.getByRole('heading', { name: 'Create an account' })).toBeVisible();
    await page.getByLabel('Email').fill(' Maria@Example.org ');
    await page.getByLabel('Password', { exact: true }).fill('maria2024');
    await expect(page.getByRole('status').filter({ hasText: /too easy to guess/i })).toBeVisible();
    await press(page, 'Create account');
    await expect(page.getByRole('alert')).toContainText('too easy to guess');
    await expectAccessible(page);
    await page.getByLabel('Password', { exact: true }).fill(`${PASSWORD} cafe\u0301`);
    await expect(page.getByText('Strong.')).toBeVisible();
    await press(page, 'Create account');
    await expect(page.getByRole('heading', { name: 'Check your mail' })).toBeVisible();
  });

  const link = linkIn((await smtp.take(email, /Confirm/)).text);
  const phone = await newProfile(PHONE);
  const recoveryKey = await test.step('confirm on a phone, and keep the recovery key', async () => {
    await phone.addInitScript(() => (window.print = () => console.log(document.body.innerText)));
    await phone.goto(link);
    await phone.getByLabel('Email').fill(email);
    await phone.getByLabel('Password').fill(`${PASSWORD} caf\u00e9`);
    await phone.getByLabel('Username').fill('olivia');
    await press(phone, 'Finish');
    await expect(phone.getByRole('alert')).toContainText('olivia is taken');
    await phone.getByLabel('Username').fill('Maria');
    await press(phone, 'Finish');
    await expect(phone.getByText('Nobody else can restore your account')).toBeVisible();
    await press(phone, 'Make a recovery key');
    const shown = (await phone.getByRole('code').textContent())!;
    const [download] = await Promise.all([phone.waitForEvent('download'), press(phone, 'Save')]);
    expect(await readFile(await download.path(), 'utf8')).toContain(`${shown}\n\nAccount: maria`);
    const printed = phone.waitForEvent('console', (line) => line.text().includes(shown));
    await press(phone, 'Print');
    expect((await printed).text()).toMatch(/^Nano recovery key/);
    await expectAccessible(phone);
    await press(phone, 'I have kept it safe');
    await press(phone, 'Join as maria');
    await expect(phone).toHaveURL(new RegExp(room));
    await phone.context().close();
    return shown;
  });

  await test.step('recover', async () => {
    await page.goto(link);
    await expect(page.getByRole('heading', { name: 'This link no longer works' })).toBeVisible();
    await page.getByRole('link', { name: 'Sign in' }).click();
    await fillSignIn(page, { email, password: 'forgotten' });
    await expect(page.getByRole('alert')).toHaveText('The email or the password is wrong.');
    await expectAccessible(page);
    await page.getByRole('link', { name: 'Forgot your password?' }).click();
    await page.getByLabel('Recovery key').fill(recoveryKey.toLowerCase().replaceAll('-', ' '));
    await page.getByLabel('Email').fill(email);
    await page.getByLabel('New password').fill('walnut ferry 19 humming');
    await press(page, 'Continue');
    await enterMailedCode(page, smtp, email, /recover/);
    await expectAccessible(page);
    await press(page, 'Recover account');
    await expect(page.getByText('Your new password is set.')).toBeVisible();
    await page.goto(relay.url);
    await expectSignedIn(page, 'maria');
  });
});

test('without a mail server, the first account needs no mail, and sign-up says where the mail went', async ({
  page,
  scratch,
}) => {
  const relay = await startRelay(scratch, { registration: 'invite' });
  await page.goto(relay.relay.accounts.claimUrl()!);
  await page.getByLabel('Email').fill('olivia@example.org');
  await page.getByLabel('Username').fill('olivia');
  await page.getByLabel('Password', { exact: true }).fill(PASSWORD);
  await press(page, 'Create account');
  await press(page, 'Not now');
  await expectSignedIn(page, 'olivia');

  await page.goto(`${relay.url}#/settings/account`);
  await press(page, 'Sign out');
  await expect(page.getByRole('dialog')).toContainText('You have no recovery key');
  await press(page.getByRole('dialog'), 'Sign out');
  await expect(page.getByRole('heading', { name: 'Sign in' })).toBeVisible();
  await page.goto((await relay.relay.accounts.operator.invite()).url);
  await expect(page.getByRole('heading', { name: 'Create an account' })).toBeVisible();
  await page.getByLabel('Email').fill(email);
  await page.getByLabel('Password', { exact: true }).fill(PASSWORD);
  await press(page, 'Create account');
  await expect(page.getByText(relay.relay.accounts.mailer.outbox.folder)).toBeVisible();
});
