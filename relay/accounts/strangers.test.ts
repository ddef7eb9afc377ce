import { afterEach, expect, test, vi } from 'vitest';
import {
  openRecoveryCall,
  registerCall,
  saltCall,
  signInCall,
} from '../../common/accounts/entry-messages.ts';
import { httpCall } from '../../common/connection/http-call.ts';
import { randomSecret } from '../../common/crypto/suite.ts';
import { randomBytes } from '../../common/encoding/bytes.ts';
import { type NanoError, toPlainError } from '../../common/errors.ts';
import { nextMail, signInDevice, signUp, tokenIn, withMailedCode } from '../../e2e/support/accounts.ts';
import { newClient } from '../../e2e/support/client.ts';
import { startRelay } from '../../e2e/support/relay.ts';
import { Scratch } from '../../e2e/support/scratch.ts';

const UNKNOWN = 'nobody@example.org';

const scratch = new Scratch();
afterEach(() => (vi.useRealTimers(), scratch.dispose()));

/** A relay with one account, and the calls that anybody can make to it. Each resolves to its answer or refusal. */
async function start(rate_limits = {}) {
  const relay = await startRelay(scratch, { rate_limits });
  const olivia = await signUp(scratch, relay, 'olivia');
  const transport = () => newClient(scratch, relay.url).platform.transport;
  const refusal = (error: NanoError) => toPlainError(error);
  const device = { name: '', remember: false, relayHalf: randomBytes(16) };
  const lock = { saltInput: randomBytes(16), authHash: randomSecret(), wrappedMasterKey: randomBytes(61) };
  const stranger = {
    salt: async (email: string) => (await httpCall(transport(), saltCall, { email })).salt,
    signIn: (email: string) =>
      httpCall(transport(), signInCall, { email, authKey: randomSecret(), device }).catch(refusal),
    recover: (email: string) =>
      httpCall(transport(), openRecoveryCall, { email, authKey: randomSecret() }).catch(refusal),
    register: (email: string) => httpCall(transport(), registerCall, { email, lock }).catch(refusal),
  };
  return { relay, olivia, stranger, restart: () => relay.stop().then(relay.start) };
}

test('known and unknown addresses get the same answers, also past the limits', async () => {
  const { relay, olivia, stranger, restart } = await start({
    failures_per_account: 2,
    mails_per_recipient: 2,
  });
  await olivia.client.accounts.createRecoveryKey();
  const mail = nextMail(relay, olivia.email, /already/);
  for (const call of [stranger.signIn, stranger.recover, stranger.register]) {
    for (let round = 0; round < 3; round++) expect(await call(olivia.email)).toEqual(await call(UNKNOWN));
  }
  expect((await mail).text).not.toContain('confirm');

  const salts = () => Promise.all([olivia.email, UNKNOWN, 'other@example.org'].map(stranger.salt));
  const before = await salts();
  expect(new Set(before.map(String)).size).toBe(3);
  await restart();
  expect(await salts()).toEqual(before);
});

test('guessing a password is throttled, also in parallel and across a restart, for an hour', async () => {
  const { relay, olivia, stranger, restart } = await start();
  const answers = await Promise.all(Array.from({ length: 25 }, () => stranger.signIn(olivia.email)));
  expect(answers.filter((answer) => 'code' in answer && answer.code === 'wrong-password')).toHaveLength(10);
  await restart();
  await expect(signInDevice(scratch, relay, olivia)).rejects.toThrow('the limit is 10 an hour');
  vi.setSystemTime(Date.now() + 3_600_000);
  expect((await signInDevice(scratch, relay, olivia)).principal.id).toBe(olivia.id);
});

test('one network cannot go on to other addresses', async () => {
  const { stranger } = await start({ failures_per_address: 2, mails_per_address: 2 });
  for (const call of [stranger.signIn, stranger.recover, stranger.register]) {
    await call('a@example.org');
    expect(await call('b@example.org')).not.toMatchObject({ code: 'rate-limited' });
    expect(await call('c@example.org')).toMatchObject({
      message: expect.stringContaining('from your network'),
    });
  }
});

test('a stranger who uses up every limit keeps the owner out of nothing', async () => {
  const limits = {
    failures_per_account: 2,
    failures_per_address: 2,
    mails_per_recipient: 2,
    mails_per_address: 2,
  };
  const { relay, olivia, stranger } = await start(limits);
  const { accounts } = olivia.client;
  const recoveryKey = await accounts.createRecoveryKey();
  const warning = nextMail(relay, olivia.email, /paused/);
  for (let round = 0; round < 4; round++) {
    for (const call of [stranger.signIn, stranger.recover, stranger.register]) await call(olivia.email);
  }

  const device = newClient(scratch, relay.url).accounts;
  await expect(device.signIn({ ...olivia, pass: 'a guess' })).rejects.toMatchObject({ code: 'rate-limited' });
  expect(await device.signIn({ ...olivia, pass: tokenIn((await warning).text) })).toMatchObject({
    id: olivia.id,
  });
  await withMailedCode(relay, olivia.email, (factor) => accounts.setCodeAtSignIn(true, factor));
  const recovered = withMailedCode(relay, olivia.email, (factor) =>
    device.recover({ ...olivia, recoveryKey, ...factor }),
  );
  expect(await recovered).toMatchObject({ id: olivia.id });
});
