import { type TOTP, URI } from 'otpauth';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { changeCall } from '../../common/accounts/messages.ts';
import type { SecondFactor } from '../../common/accounts/schemas.ts';
import { createIdentity } from '../../common/crypto/identity.ts';
import { sign } from '../../common/crypto/signature.ts';
import { EVERY_KEY } from '../../common/store/store.ts';
import {
  codeIn,
  mailedCode,
  nextMail,
  sessionEnd,
  signInDevice,
  signUp,
  type TestUser,
  withMailedCode,
} from '../../e2e/support/accounts.ts';
import { newClient } from '../../e2e/support/client.ts';
import { startRelay, type TestRelay } from '../../e2e/support/relay.ts';
import { Scratch } from '../../e2e/support/scratch.ts';

const NEW_PASSWORD = 'walnut ferry 19 humming';
const wrongCode = { code: 'wrong-code' };
const wrongPassword = { code: 'wrong-password' };

const scratch = new Scratch();
let relay: TestRelay;

beforeAll(async () => void (relay = await startRelay(scratch)));
afterEach(() => void vi.useRealTimers());
afterAll(() => scratch.dispose());

const otherThan = (code: string) => (code === '000000' ? '000001' : '000000');

test('a new password needs a code but not the old one, and ends the other sessions', async () => {
  const user = await signUp(scratch, relay, 'paul');
  const ended = sessionEnd(await signInDevice(scratch, relay, user));
  const told = nextMail(relay, user.email, /changed/);
  await withMailedCode(relay, user.email, (factor) => user.client.accounts.setPassword(NEW_PASSWORD, factor));
  expect(await ended).toContain('new password');
  expect((await told).text).toContain('Your password was changed');
  expect(await user.client.accounts.devices()).toHaveLength(1);
  await expect(signInDevice(scratch, relay, user)).rejects.toMatchObject(wrongPassword);
  expect((await signInDevice(scratch, relay, { ...user, password: NEW_PASSWORD })).principal.id).toBe(
    user.id,
  );
});

test('the newest recovery key and a code restore an account', async () => {
  const user = await signUp(scratch, relay, 'rita');
  const replaced = await user.client.accounts.createRecoveryKey();
  const recoveryKey = await user.client.accounts.createRecoveryKey();
  const ended = sessionEnd(user.client);
  const device = newClient(scratch, relay.url);
  const options = { email: user.email, password: NEW_PASSWORD };
  await expect(device.accounts.recover({ ...options, recoveryKey: replaced })).rejects.toMatchObject(
    wrongPassword,
  );
  await withMailedCode(relay, user.email, (factor) =>
    device.accounts.recover({ ...options, recoveryKey, ...factor }),
  );
  expect((await device.identity()).id).toBe(user.id);
  expect(await ended).toContain('recovered');
  expect((await signInDevice(scratch, relay, options)).principal.id).toBe(user.id);
});

describe('a code', () => {
  let user: TestUser;
  const turnOff = (factor: SecondFactor = {}) => user.client.accounts.setCodeAtSignIn(false, factor);
  beforeAll(async () => void (user = await signUp(scratch, relay, 'cora')));

  test('works once, and only for what its mail names', async () => {
    const code = await mailedCode(relay, user.email, turnOff);
    await expect(user.client.accounts.deleteAccount({ code })).rejects.toMatchObject(wrongCode);
    const outcomes = await Promise.allSettled([turnOff({ code }), turnOff({ code })]);
    expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected']);
  });

  test('expires', async () => {
    const code = await mailedCode(relay, user.email, turnOff);
    vi.setSystemTime(Date.now() + 15 * 60_000 + 1);
    await expect(turnOff({ code })).rejects.toMatchObject(wrongCode);
  });

  test('allows five tries, and an account ten an hour, also across a restart', async () => {
    const code = await mailedCode(relay, user.email, turnOff);
    for (let tries = 0; tries < 5; tries++)
      await expect(turnOff({ code: otherThan(code) })).rejects.toMatchObject(wrongCode);
    await relay.stop();
    await relay.start();
    await expect.poll(() => user.client.accounts.devices()).toBeTruthy();
    await expect(turnOff({ code })).rejects.toThrow('Ask for a new one');
    const next = await mailedCode(relay, user.email, turnOff);
    await Promise.allSettled([1, 2, 3, 4].map(() => turnOff({ code: otherThan(next) })));
    await expect(turnOff({ code: next })).rejects.toThrow(/Too many wrong codes: the limit is 10 an hour/);
  });

  test("does not stand in for the account's signature", async () => {
    const code = await mailedCode(relay, user.email, () => user.client.accounts.deleteAccount());
    const { challenge } = await user.client.connection.ready();
    const change = { type: 'deletion' } as const;
    const signature = sign(createIdentity().signing, 'account/change', { id: user.id, challenge, change });
    await expect(user.client.connection.call(changeCall, { change, signature, code })).rejects.toMatchObject({
      code: 'forged',
    });
  });
});

test('an authenticator app gives codes for signing in, each once, with mail to fall back on', async () => {
  const user = await signUp(scratch, relay, 'tom');
  const { accounts } = user.client;
  const { secret, uri } = await accounts.proposeAuthenticator();
  const app = URI.parse(uri) as TOTP;
  await expect(accounts.addAuthenticator(secret, otherThan(app.generate()))).rejects.toThrow(
    "not the app's code",
  );
  await withMailedCode(relay, user.email, (factor) =>
    accounts.addAuthenticator(secret, app.generate(), factor),
  );
  const nextCode = () => (vi.setSystemTime(Date.now() + 30_000), app.generate());

  const used = nextCode();
  await accounts.setCodeAtSignIn(true, { code: used });
  const device = newClient(scratch, relay.url).accounts;
  await expect(device.signIn(user)).rejects.toMatchObject({
    code: 'needs-code',
    message: expect.stringContaining('app'),
  });
  await expect(device.signIn({ ...user, code: used })).rejects.toMatchObject(wrongCode);
  expect(await device.signIn({ ...user, code: nextCode() })).toMatchObject({ hasAuthenticator: true });

  await withMailedCode(relay, user.email, (factor) => accounts.removeAuthenticator(factor));
  await expect.poll(async () => (await device.current())?.hasAuthenticator).toBe(false);
  await expect(accounts.setCodeAtSignIn(false, { code: nextCode() })).rejects.toMatchObject(wrongCode);
});

describe('a change of email', () => {
  async function prepare({ client, password }: TestUser, email: string) {
    const mail = nextMail(relay, email);
    const { codeHint } = await client.accounts.prepareEmailChange({ email, password });
    return { codeHint, change: { email, password, newAddressCode: codeIn((await mail).text) } };
  }

  test('takes the password and a code from each address, and moves the sign-in', async () => {
    const user = await signUp(scratch, relay, 'emma');
    const { accounts } = user.client;
    const email = 'emma@example.net';
    await expect(accounts.prepareEmailChange({ email, password: 'a guess' })).rejects.toMatchObject(
      wrongPassword,
    );
    const oldMail = nextMail(relay, user.email, /code/);
    const { change } = await prepare(user, email);
    const code = codeIn((await oldMail).text);
    await expect(accounts.changeEmail({ ...change, code, email: 'mallory@example.net' })).rejects.toThrow(
      'new address',
    );
    await expect(accounts.changeEmail({ ...change, code: otherThan(code) })).rejects.toMatchObject(wrongCode);
    await accounts.changeEmail({ ...change, code });
    expect((await signInDevice(scratch, relay, change)).principal.id).toBe(user.id);
    await expect(signInDevice(scratch, relay, user)).rejects.toMatchObject(wrongPassword);
  });

  test("needs no code from a lost mailbox, once, after the operator's waiver", async () => {
    const user = await signUp(scratch, relay, 'lena');
    await withMailedCode(relay, user.email, (factor) => user.client.accounts.setCodeAtSignIn(true, factor));
    await relay.relay.accounts.operator.waiveCode('lena');
    const device = { ...user, client: await signInDevice(scratch, relay, user) };
    await expect(device.client.accounts.deleteAccount()).rejects.toMatchObject({ code: 'needs-code' });
    const { change, codeHint } = await prepare(device, 'lena@example.net');
    expect(codeHint).toBeUndefined();
    await device.client.accounts.changeEmail(change);
    expect((await prepare(device, 'lena@example.com')).codeHint).toContain('lena@example.net');
  });
});

test('deletion keeps only the name, and frees the address', async () => {
  const [dana, other] = [await signUp(scratch, relay, 'dana'), await signUp(scratch, relay, 'otto')];
  await dana.client.trust.resolve('otto');
  const removed = new Promise((resolve) => relay.relay.accounts.events.on('removed', resolve));
  await withMailedCode(relay, dana.email, (factor) => dana.client.accounts.deleteAccount(factor));
  expect(await removed).toBe(dana.id);
  expect(await dana.client.accounts.current()).toBeUndefined();
  expect(await other.client.accounts.profiles([dana.id])).toMatchObject([
    { username: 'dana', deleted: true },
  ]);
  const left = (await relay.relay.store.entries(EVERY_KEY)).filter(
    ([key, value]) =>
      key.startsWith('accounts.') &&
      [dana.id, dana.email].some((text) => (key + Buffer.from(value)).includes(text)),
  );
  expect(left.map(([key]) => key.split(':')[0])).toEqual(['accounts.former', 'accounts.usernames']);
  await expect(signUp(scratch, relay, 'dana')).rejects.toThrow('dana is taken');
});
