import { readdir, readFile } from 'node:fs/promises';
import path from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import type { Invitation } from '../../common/accounts/entry-messages.ts';
import { linkIn, nextMail, PASSWORD, signUp, tokenIn } from '../../e2e/support/accounts.ts';
import { newClient } from '../../e2e/support/client.ts';
import { startDishonestRelay } from '../../e2e/support/dishonest-relay.ts';
import { startRelay, type TestRelay } from '../../e2e/support/relay.ts';
import { Scratch } from '../../e2e/support/scratch.ts';
import { startStack } from '../../e2e/support/stack.ts';

const scratch = new Scratch();
afterEach(() => (vi.useRealTimers(), scratch.dispose()));

const maria = { email: 'maria@example.org', password: PASSWORD, username: 'maria' };

async function claimedRelay(settings = {}) {
  const relay = await startRelay(scratch, settings);
  await signUp(scratch, relay, 'olivia');
  return relay;
}

async function register(relay: TestRelay, email: string, invitation?: Invitation) {
  const mail = nextMail(relay, email);
  await newClient(scratch, relay.url).accounts.register({
    email,
    password: PASSWORD,
    invitation,
    nextPage: '#/next/s3cret',
  });
  return tokenIn((await mail).text);
}

test('only the printed secret claims a new relay, and only once', async () => {
  const relay = await startRelay(scratch);
  const secret = relay.relay.accounts.claimSecret()!;
  await relay.stop();
  await relay.start();
  const { accounts } = newClient(scratch, relay.url);
  expect(await accounts.relayInfo()).toMatchObject({ claimed: false, localOnly: true, mail: 'outbox' });
  await expect(accounts.register(maria)).rejects.toThrow('This relay is new');
  await expect(accounts.claim({ ...maria, secret: secret.slice(1) })).rejects.toMatchObject({
    code: 'not-permitted',
  });

  const racers = ['maria', 'mallory'].map((username) =>
    newClient(scratch, relay.url).accounts.claim({
      ...maria,
      email: `${username}@example.org`,
      username,
      secret,
    }),
  );
  expect((await Promise.allSettled(racers)).map(({ status }) => status).sort()).toEqual([
    'fulfilled',
    'rejected',
  ]);
  expect(await relay.relay.accounts.operator.list()).toHaveLength(1);
  expect(relay.relay.accounts.claimSecret()).toBeUndefined();
});

test('the mailed link makes the account on another device, once, and only with the password', async () => {
  const relay = await claimedRelay();
  const token = await register(relay, maria.email);
  const outbox = path.join(relay.config.dataDir, 'outbox');
  const [file] = await readdir(outbox);
  expect(linkIn(await readFile(path.join(outbox, file!), 'utf8'))).toBe(`${relay.url}#/confirm/${token}`);

  const { accounts } = newClient(scratch, relay.url);
  expect((await accounts.relayInfo()).outbox).toBe(outbox);
  await expect(accounts.confirm({ ...maria, token, password: 'another' })).rejects.toMatchObject({
    code: 'wrong-password',
  });
  await expect(accounts.confirm({ ...maria, token, username: 'Olivia' })).rejects.toThrow('olivia is taken');
  expect(await accounts.confirm({ ...maria, token, email: ' Maria@Example.org ' })).toMatchObject({
    username: 'maria',
    email: maria.email,
    nextPage: '#/next/s3cret',
  });
  await expect(accounts.checkRegistration(token)).rejects.toMatchObject({ code: 'expired' });
});

test('a challenge lasts 90 seconds, and a link a day', async () => {
  const relay = await claimedRelay();
  const token = await register(relay, maria.email);
  const slow = await startDishonestRelay(scratch, relay.url);
  slow.intercept(({ name, type }) => {
    if (name === 'accounts.confirm' && type === 'call') vi.setSystemTime(Date.now() + 91_000);
  });
  const { accounts } = newClient(scratch, slow.url);
  await expect(accounts.confirm({ ...maria, token })).rejects.toThrow('took too long');
  await accounts.checkRegistration(token);
  vi.setSystemTime(Date.now() + 24 * 3_600_000);
  await expect(accounts.checkRegistration(token)).rejects.toMatchObject({ code: 'expired' });
});

test('no account is made without proof of its keys', async () => {
  const relay = await claimedRelay();
  const token = await register(relay, maria.email);
  const between = await startDishonestRelay(scratch, relay.url);
  between.intercept(({ name, type, value }) => {
    if (name === 'accounts.confirm' && type === 'call') value.signature[9] ^= 1;
  });
  await expect(newClient(scratch, between.url).accounts.confirm({ ...maria, token })).rejects.toThrow(
    'could not be proven',
  );
  expect(await relay.relay.accounts.operator.list()).toHaveLength(1);
});

test("the operator's invitation admits one account, also to a closed relay", async () => {
  const relay = await claimedRelay({ registration: 'closed' });
  await expect(register(relay, maria.email)).rejects.toMatchObject({ code: 'not-permitted' });

  const { url } = await relay.relay.accounts.operator.invite();
  const invitation = { from: 'operator', token: tokenIn(url) } as const;
  const tokens = [
    await register(relay, maria.email, invitation),
    await register(relay, 'noor@example.org', invitation),
  ];
  const { accounts } = newClient(scratch, relay.url);
  await accounts.confirm({ ...maria, token: tokens[0]! });
  const noor = { email: 'noor@example.org', password: PASSWORD, username: 'noor', token: tokens[1]! };
  await expect(accounts.confirm(noor)).rejects.toThrow('This invitation is used');
});

test('an invitation that was mailed is for that address', async () => {
  const relay = await claimedRelay({ registration: 'invite' });
  const mail = nextMail(relay, maria.email);
  await relay.relay.accounts.operator.invite('Maria@example.org');
  const invitation = { from: 'operator', token: tokenIn((await mail).text) } as const;
  await expect(register(relay, 'noor@example.org')).rejects.toThrow('You need an invitation');
  await expect(register(relay, 'noor@example.org', invitation)).rejects.toThrow('another email address');
  expect(await register(relay, maria.email, invitation)).toHaveLength(52);
});

test("a room's invitation admits one account, unless registration is closed", async () => {
  const { relay, owner, room } = await startStack(scratch, { settings: { registration: 'invite' } });
  const { url } = await owner.client.links.createInvitation(room);
  const invitationFor = async (email: string) =>
    ({ from: 'room', pass: await owner.client.links.registrationPass(url, email) }) as const;
  const invitation = await invitationFor(maria.email);
  await expect(register(relay, 'noor@example.org', invitation)).rejects.toMatchObject({ code: 'expired' });
  relay.config.registration = 'closed';
  await expect(register(relay, maria.email, invitation)).rejects.toThrow('Only whoever runs this relay');
  relay.config.registration = 'invite';

  await register(relay, 'mistyped@example.org', await invitationFor('mistyped@example.org'));
  const token = await register(relay, maria.email, invitation);
  await newClient(scratch, relay.url).accounts.confirm({ ...maria, token });
  const second = register(relay, 'noor@example.org', await invitationFor('noor@example.org'));
  await expect(second).rejects.toThrow('This invitation is used');
});
