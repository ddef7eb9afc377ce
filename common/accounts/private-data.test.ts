import { cp, rm } from 'node:fs/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import * as z from 'zod';
import { restartDevice, signInDevice, signUp, type TestUser } from '../../e2e/support/accounts.ts';
import { startRelay, type TestRelay } from '../../e2e/support/relay.ts';
import { Scratch } from '../../e2e/support/scratch.ts';
import type { PeerClient } from '../client/peer-client.ts';
import { EVERY_KEY } from '../store/store.ts';
import { MAX_SECTION_BYTES } from './messages.ts';

const scratch = new Scratch();
let relay: TestRelay;
let olivia: TestUser;
let laptop: PeerClient;
let phone: PeerClient;

beforeAll(async () => {
  relay = await startRelay(scratch);
  olivia = await signUp(scratch, relay, 'olivia');
  laptop = olivia.client;
  phone = await signInDevice(scratch, relay, olivia);
});
afterAll(() => scratch.dispose());

const list = (client: PeerClient, name: string) => client.accounts.section(name, z.array(z.string()), []);
const add = (client: PeerClient, name: string, item: string) =>
  list(client, name).update((items) => [...items, item]);

test("a change reaches the account's other devices, and the relay cannot read it", async () => {
  expect(await list(phone, 'fruit').get()).toEqual([]);
  const heard = new Promise((resolve) => phone.events.on('accounts.private-data', resolve));
  await add(laptop, 'fruit', 'apricots');
  expect(await heard).toEqual({ section: 'fruit' });
  expect(await list(phone, 'fruit').get()).toEqual(['apricots']);
  const stored = (await relay.relay.store.entries(EVERY_KEY)).map(([, value]) => value);
  expect(Buffer.concat(stored).includes('apricots')).toBe(false);
});

test('devices that write at once lose nothing', async () => {
  const items = [...'abcdefghijkl'];
  await Promise.all(items.map((item, index) => add(index % 2 ? laptop : phone, 'race', item)));
  for (const device of [laptop, phone]) {
    await expect.poll(async () => (await list(device, 'race').get()).sort()).toEqual(items);
  }
});

test('a section past the limit is refused by name', async () => {
  await expect(add(laptop, 'large', 'x'.repeat(MAX_SECTION_BYTES))).rejects.toThrow(
    String(MAX_SECTION_BYTES),
  );
  expect(await list(laptop, 'large').get()).toEqual([]);
});

test('a relay that was restored from a backup gets the newer copy back', async () => {
  const { dataDir } = relay.config;
  const backup = scratch.folder();
  await add(laptop, 'diary', 'before');
  phone.close();
  await relay.stop();
  await cp(dataDir, backup, { recursive: true });
  await relay.start();
  laptop = await restartDevice(scratch, laptop);
  await add(laptop, 'diary', 'after');

  await relay.stop();
  await rm(dataDir, { recursive: true });
  await cp(backup, dataDir, { recursive: true });
  await relay.start();
  laptop = await restartDevice(scratch, laptop);
  expect(await list(laptop, 'diary').get()).toEqual(['before', 'after']);
  phone = await restartDevice(scratch, phone);
  expect(await list(phone, 'diary').get()).toEqual(['before', 'after']);
});
