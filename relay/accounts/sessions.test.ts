import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import * as z from 'zod';
import { saltCall, signInCall } from '../../common/accounts/entry-messages.ts';
import { resumeCall } from '../../common/accounts/messages.ts';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { httpCall } from '../../common/connection/http-call.ts';
import { encode } from '../../common/encoding/cbor.ts';
import { MemoryStore } from '../../common/store/memory-store.ts';
import { EVERY_KEY, type Store } from '../../common/store/store.ts';
import { passwordKeys } from '../../common/accounts/account-keys.ts';
import {
  restartDevice,
  sessionEnd,
  signInDevice,
  signUp,
  type TestUser,
} from '../../e2e/support/accounts.ts';
import { newClient } from '../../e2e/support/client.ts';
import { startRelay, type TestRelay } from '../../e2e/support/relay.ts';
import { Scratch } from '../../e2e/support/scratch.ts';

const scratch = new Scratch();
let relay: TestRelay;
let olivia: TestUser;

beforeAll(async () => {
  relay = await startRelay(scratch);
  olivia = await signUp(scratch, relay, 'olivia');
});
afterEach(() => void vi.useRealTimers());
afterAll(() => scratch.dispose());

const notes = (client: PeerClient) => client.accounts.section('notes', z.string(), '');

async function contents(store: Store) {
  return Buffer.concat((await store.entries(EVERY_KEY)).map(([, value]) => value));
}

async function copyOf(store: Store) {
  const copy = new MemoryStore();
  await copy.write((await store.entries(EVERY_KEY)).map(([key, value]) => ({ type: 'put', key, value })));
  return copy;
}

test('a device resumes with its keys, which are not stored in the clear, and knows its account offline', async () => {
  const device = await signInDevice(scratch, relay, olivia);
  await notes(device).update(() => 'buy apricots');
  const { masterKey, identity } = await device.accounts.session.unlocked();
  const stored = await contents(device.platform.store);
  for (const secret of [masterKey, identity.signing.secretKey, identity.box.secretKey, 'apricots']) {
    expect(stored.includes(Buffer.from(secret))).toBe(false);
  }

  await relay.stop();
  const restarted = await restartDevice(scratch, device);
  expect(await restarted.accounts.current()).toMatchObject({ id: olivia.id, username: 'olivia' });
  expect(await notes(restarted).get()).toBe('buy apricots');
  await expect(restarted.identity()).rejects.toMatchObject({ code: 'relay-offline' });
  await relay.start();
  expect(await restarted.identity()).toEqual(identity);
});

test('without "remember me", nothing is cached', async () => {
  const device = newClient(scratch, relay.url);
  await device.accounts.signIn({ ...olivia, remember: false });
  await notes(device).update(() => 'buy plums');
  expect(await contents(device.platform.cache)).toHaveLength(0);
});

test('the cookie is hidden from scripts and other sites, and ends with the browser unless remembered', async () => {
  const { salt } = await httpCall(
    olivia.client.platform.transport,
    saltCall,
    olivia.client.accounts.session.require().details,
  );
  const { authKey } = await passwordKeys(olivia.email, olivia.password, salt);
  const cookie = async (remember: boolean, headers = {}) => {
    const device = { name: 'Browser', remember, relayHalf: new Uint8Array(16) };
    const response = await fetch(`${relay.url}api/v1/call/${signInCall.name}`, {
      method: 'POST',
      headers: { 'content-type': 'application/cbor', ...headers },
      body: Buffer.from(encode({ email: olivia.email, authKey, device })),
    });
    return response.headers.get('set-cookie');
  };
  expect(await cookie(false)).toMatch(/; HttpOnly; SameSite=Strict$/);
  expect(await cookie(true, { origin: 'https://nano.example.org' })).toMatch(/; Max-Age=\d+; Secure$/);
});

test('a session needs both the token and the cookie', async () => {
  const device = await signInDevice(scratch, relay, olivia);
  const withoutCookie = newClient(scratch, relay.url, { store: await copyOf(device.platform.store) });
  await withoutCookie.accounts.resume();
  await expect(withoutCookie.identity()).rejects.toMatchObject({ code: 'session-ended' });

  const withoutToken = newClient(scratch, relay.url, { transport: device.platform.transport });
  withoutToken.connection.start(
    async (rpc) => void (await rpc.call(resumeCall, { token: new Uint8Array(32) })),
  );
  await expect(withoutToken.connection.ready()).rejects.toMatchObject({ code: 'session-ended' });
});

test('a device that is ended from elsewhere keeps nothing readable, and a copy of its storage is useless', async () => {
  const phone = await signInDevice(scratch, relay, olivia, { deviceName: 'Lost phone' });
  const chat = { kind: 'dialogue', id: olivia.id } as const;
  await notes(phone).update(() => 'buy figs');
  await phone.chat.saveDraft(chat, 'and dates');
  const stolen = { ...phone.platform, store: await copyOf(phone.platform.store), cache: new MemoryStore() };
  const ended = sessionEnd(phone);

  await olivia.client.connection.ready();
  const devices = await olivia.client.accounts.devices();
  expect(devices[0]).toMatchObject({ current: true, online: true });
  await olivia.client.accounts.endDevices(
    devices.filter(({ name }) => name === 'Lost phone').map(({ id }) => id),
  );

  expect(await ended).toBe('This device was signed out from another one.');
  expect(await phone.platform.cache.entries(EVERY_KEY)).toEqual([]);
  expect((await contents(phone.platform.store)).toString()).not.toMatch(/figs|dates|olivia|sealedKeys/);
  const thief = newClient(scratch, relay.url, stolen);
  await thief.accounts.resume();
  await expect(thief.identity()).rejects.toMatchObject({ code: 'session-ended' });

  await phone.accounts.signIn(olivia);
  expect(await phone.chat.draft(chat)).toBe('and dates');
});

test("signing in again replaces the device's session, signing out ends it, and nobody else can", async () => {
  const count = async () => (await olivia.client.accounts.devices()).length;
  const before = await count();
  const device = await signInDevice(scratch, relay, olivia);
  await device.accounts.signIn(olivia);
  const mallory = await signUp(scratch, relay, 'mallory');
  await mallory.client.accounts.endDevices((await device.accounts.devices()).map(({ id }) => id));
  expect(await count()).toBe(before + 1);

  await notes(device).get();
  await device.accounts.signIn(mallory);
  expect(await notes(device).get()).toBe('');
  expect(await count()).toBe(before);
  expect(await device.accounts.signOut()).toBe(true);
  expect(await mallory.client.accounts.devices()).toHaveLength(1);
  expect(await device.accounts.resume()).toBe(false);
});

test('a suspended account is cut off, and comes back by itself', async () => {
  const sam = await signUp(scratch, relay, 'sam');
  const { accounts } = relay.relay;
  await accounts.operator.suspend('Sam');
  await expect.poll(() => sam.client.connection.state.error?.code).toBe('suspended');
  await expect(signInDevice(scratch, relay, sam)).rejects.toMatchObject({ code: 'suspended' });
  expect(await accounts.isActive(sam.id)).toBe(false);
  await accounts.operator.unsuspend(sam.email);
  await expect.poll(() => sam.client.connection.state.status).toBe('online');

  const ended = sessionEnd(sam.client);
  await accounts.operator.remove(sam.id);
  expect(await ended).toContain('removed by whoever runs the relay');
  await expect(accounts.operator.suspend('sam')).rejects.toMatchObject({ code: 'not-found' });
});

test('an idle session ends after 180 days, and one in use does not', async () => {
  const idle = await signInDevice(scratch, relay, olivia, { deviceName: 'Old laptop' });
  idle.close();
  const online = async () =>
    (await olivia.client.accounts.devices()).find(({ name }) => name === 'Old laptop')?.online;
  await expect.poll(online).toBe(false);
  for (let day = 0; day < 184; day++) {
    vi.setSystemTime(Date.now() + 24 * 3_600_000);
    relay.relay.timekeeper.look();
  }
  await relay.relay.accounts.sweep();
  await expect((await restartDevice(scratch, idle)).identity()).rejects.toMatchObject({
    code: 'session-ended',
  });
  expect((await (await restartDevice(scratch, olivia.client)).identity()).id).toBe(olivia.id);
});
