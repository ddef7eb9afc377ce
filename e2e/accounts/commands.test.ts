import { readFile } from 'node:fs/promises';
import path from 'node:path';
import sharp from 'sharp';
import { afterAll, beforeAll, expect, test } from 'vitest';
import {
  codeIn,
  linkIn,
  nextMail,
  PASSWORD,
  signInDevice,
  signUp,
  type TestUser,
} from '../support/accounts.ts';
import { run, runJson } from '../support/command.ts';
import { startRelay, type TestRelay } from '../support/relay.ts';
import { Scratch } from '../support/scratch.ts';

const EMAIL = 'maria@example.org';
const env = { NANO_EMAIL: EMAIL, NANO_PASSWORD: PASSWORD, NANO_NEW_PASSWORD: 'walnut ferry 19 humming' };

const scratch = new Scratch();
const home = scratch.folder();
let relay: TestRelay;
let olivia: TestUser;

beforeAll(async () => {
  relay = await startRelay(scratch, { registration: 'invite' });
  olivia = await signUp(scratch, relay, 'olivia');
});
afterAll(() => scratch.dispose());

async function expectFailure(args: string[], variables: Record<string, string>, cause: RegExp) {
  const { code, stdout, stderr } = await run(home, args, { env: variables });
  expect({ code, stdout, lines: stderr.split('\n').length }).toEqual({ code: 1, stdout: '', lines: 2 });
  expect(stderr).toMatch(cause);
}

/** As a script does it: once to get the code, and again with it. */
async function runWithCode(args: string[], variables: Record<string, string>) {
  const mail = nextMail(relay, EMAIL, /code/);
  await expectFailure(args, variables, /saved it in .*outbox\. Run this again with --code/);
  return runJson(home, [...args, '--code', codeIn((await mail).text)], { env: variables });
}

// These follow one person, in order.

test('register follows an invitation and then the mailed link', async () => {
  const { url } = await relay.relay.accounts.operator.invite();
  await expectFailure(['register', url], { ...env, NANO_PASSWORD: 'maria2024' }, /too easy to guess/);
  const mail = nextMail(relay, EMAIL);
  expect((await run(home, ['register', url], { env })).stdout).toContain(`went to ${EMAIL}`);
  await runJson(home, ['register', linkIn((await mail).text)], { env });
  expect(await runJson(home, ['whoami'])).toMatchObject({
    username: 'maria',
    relay: relay.url,
    hasRecoveryKey: false,
  });
});

test('login takes what a paste or a Windows file delivers, and a failure leaves the session alone', async () => {
  await expectFailure(['login', relay.url], { NANO_EMAIL: '' }, /Set NANO_EMAIL/);
  await expectFailure(['login', relay.url], { ...env, NANO_PASSWORD: 'wrong' }, /password is wrong/);
  await expectFailure(
    ['login', relay.url],
    { ...env, NANO_PASSWORD: 'Z\ufffdrich' },
    /NANO_PASSWORD is not UTF-8/,
  );
  const pasted = { NANO_EMAIL: ' Maria@Example.org\r', NANO_PASSWORD: `${PASSWORD}\r` };
  await runJson(home, ['login', `${new URL(relay.url).host}/#/rooms/x`], { env: pasted });
  expect(await runJson(home, ['devices'])).toMatchObject([
    { current: true, name: expect.stringMatching(/^Terminal/) },
  ]);
});

test('trust verifies only the right safety number', async () => {
  const { safetyNumber } = await olivia.client.trust.person((await olivia.client.trust.resolve('maria')).id);
  await expectFailure(['trust', 'verify', 'olivia', '--number', '1'.repeat(60)], {}, /not the safety number/);
  await runJson(home, ['trust', 'verify', 'olivia', '--number', safetyNumber]);
  expect(await runJson(home, ['trust'])).toMatchObject([
    { username: 'olivia', verified: true, safetyNumber },
  ]);
});

test('an avatar is cut to a small square', async () => {
  const file = path.join(scratch.folder(), 'wide.png');
  await sharp({ create: { width: 900, height: 300, channels: 4, background: 'teal' } }).toFile(file);
  await runJson(home, ['account', 'avatar', file]);
  const { avatar } = await relay.relay.accounts.operator.find('maria');
  expect(await sharp(avatar).metadata()).toMatchObject({ width: 128, height: 128, format: 'jpeg' });
});

test('a home that was signed out elsewhere is wiped, and the recovery key gets back in', async () => {
  const { recoveryKey } = await runJson(home, ['account', 'recovery-key']);
  const phone = await signInDevice(scratch, relay, { email: EMAIL, password: PASSWORD });
  await phone.accounts.endDevices([(await phone.accounts.devices())[1]!.id]);
  await expectFailure(['whoami'], {}, /signed out/);
  expect(await readFile(path.join(home, 'client/state.cbor'), 'latin1')).not.toContain('maria');
  expect(await runWithCode(['recover', relay.url], { ...env, NANO_RECOVERY_KEY: recoveryKey })).toMatchObject(
    { username: 'maria' },
  );
});

test('password sets a new one, and logout ends the session', async () => {
  await runWithCode(['password'], { NANO_NEW_PASSWORD: PASSWORD });
  const phone = await signInDevice(scratch, relay, { email: EMAIL, password: PASSWORD });
  expect(await runJson(home, ['logout'])).toEqual({ signedOut: true });
  expect(await phone.accounts.devices()).toHaveLength(1);
  await expectFailure(['whoami'], {}, /not signed in/);
});
