import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';

import type { PeerClient } from '../../common/client/peer-client.ts';
import { formatToken, newToken } from '../../common/links/token.ts';
import { fetchCall, rosterCall } from '../../common/rooms/messages.ts';
import { EVERY_KEY } from '../../common/store/store.ts';
import { writeFiles } from '../support/write-files.ts';
import type { TestUser } from '../support/accounts.ts';
import { NOW, shownTexts } from '../support/chat.ts';
import { newClient } from '../support/client.ts';
import { addMember, addRoom, openLink, outcomeOf } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { type DishonestStack, startDishonestStack } from '../support/stack.ts';
import { drain, noise } from '../transfer/support.ts';

const scratch = new Scratch();
let stack: DishonestStack;
let owner: PeerClient;
let room: string;
let ann: TestUser;

beforeAll(async () => {
  stack = await startDishonestStack(scratch, { settings: { rate_limits: { failures_per_address: 2 } } });
  owner = stack.owner.client;
  room = stack.room;
  ann = await addMember(stack, 'ann', ['share']);
  writeFiles(stack.folder, {
    'Clients/Acme/offer.txt': 'Offer',
    'Clients/Rival/secret.txt': 'Secret',
    'Inbox/there.txt': 'Old',
  });
  symlinkSync('../Rival/secret.txt', path.join(stack.folder, 'Clients/Acme/shortcut.txt'));
  await owner.chat.send({ kind: 'room', id: room }, { text: 'Members only' }, NOW);
});
afterAll(() => scratch.dispose());

async function read(client: PeerClient, file: string) {
  return (await drain((await client.content.open(room, file)).read())).bytes.toString();
}

test('the guest of one folder learns nothing of other folders, the members or the chat', async () => {
  const { url } = await owner.links.create(room, { kind: 'folder', path: 'Clients/Acme' });
  const { heads } = await owner.rooms.get(room);
  await Promise.all([
    ann.client.rooms.ensureHeads(room, heads),
    stack.agent.agent.rooms.ensureHeads(room, heads),
  ]);
  const before = stack.dishonest.carried().length;
  const { client, view } = await openLink(scratch, url, undefined, stack.relay.url);

  expect(view).toMatchObject({
    name: 'Acme',
    members: [],
    heads: [],
    link: { kind: 'folder', from: 'olivia' },
  });
  expect(JSON.stringify(view)).not.toMatch(/Clients|Studio/);
  const { entries } = await client.drives.list(room, '');
  expect(entries.map(({ name, type }) => `${name} ${type}`)).toEqual([
    'offer.txt file',
    'shortcut.txt broken',
  ]);
  expect(await read(client, 'offer.txt')).toBe('Offer');
  for (const outside of ['../Rival/secret.txt', 'shortcut.txt', 'Clients/Rival/secret.txt']) {
    await expect(read(client, outside)).rejects.toThrow();
  }
  expect(await client.connection.call(fetchCall, { room, have: [] })).toMatchObject({
    blocks: [],
    status: { heads: [] },
  });
  expect(await outcomeOf(client.connection.call(rosterCall, { room }))).toBe('not-found');
  expect(await shownTexts(client, { kind: 'room', id: room }).catch(() => [])).toEqual([]);
  expect(stack.dishonest.carried().subarray(before).includes(ann.id)).toBe(false);
});

test('a whole-room link reads the chat and the drive, follows new keys, and cannot post', async () => {
  const { url } = await ann.client.links.create(room, { kind: 'room' });
  const { client, view } = await openLink(scratch, url);
  const chat = { kind: 'room', id: room } as const;
  expect(view).toMatchObject({ name: 'Studio', can: { chat: true, read: true, post: false, write: false } });
  expect(await read(client, 'Clients/Rival/secret.txt')).toBe('Secret');
  await expect(client.chat.send(chat, { text: 'Hello' }, NOW)).rejects.toThrow();

  await owner.links.revoke(room, (await owner.links.create(room, { kind: 'room' })).id);
  await owner.chat.send(chat, { text: 'Under a new key' }, NOW);
  await expect.poll(() => shownTexts(client, chat)).toEqual(['Members only', 'Under a new key']);
  await client.links.forget();
  for (const store of [client.platform.store, client.platform.cache])
    expect(await store.entries(EVERY_KEY)).toEqual([]);
});

test('an upload link replaces nothing, and stops at its size', async () => {
  const { url } = await owner.links.create(room, { kind: 'upload', path: 'Inbox', uploadLimit: 100_000 });
  const { client } = await openLink(scratch, url);
  await client.content.upload(room, 'there.txt', noise(60_000, 1), { onClash: 'replace' });
  expect(await outcomeOf(client.content.upload(room, 'more.txt', noise(60_000, 2)))).toBe('limit-exceeded');
  expect(readFileSync(path.join(stack.folder, 'Inbox/there.txt'), 'utf8')).toBe('Old');
  expect(readdirSync(path.join(stack.folder, 'Inbox'))).toHaveLength(2);
  expect(
    await outcomeOf(ann.client.links.create(room, { kind: 'upload', path: 'Inbox', uploadLimit: 1 })),
  ).toBe('not-permitted');
});

test('a password is asked once on each device, works as typed elsewhere, and cannot be guessed for long', async () => {
  const { url } = await owner.links.create(room, {
    kind: 'file',
    path: 'Clients/Acme/offer.txt',
    password: 'Zürich 7',
  });
  const client = newClient(scratch, stack.relay.url);
  expect(await outcomeOf(client.links.open(url))).toBe('needs-password');
  expect(await outcomeOf(client.links.open(url, 'zurich 7'))).toBe('wrong-password');
  expect((await client.links.open(url, ' Zu\u0308rich 7\n')).name).toBe('offer.txt');

  client.close();
  const restarted = newClient(scratch, stack.relay.url, client.platform);
  expect(await restarted.links.resume(url)).toBe(true);
  expect(await read(restarted, '')).toBe('Offer');

  expect(await outcomeOf(openLink(scratch, url, 'guess'))).toBe('wrong-password');
  expect(await outcomeOf(openLink(scratch, url, 'Zürich 7'))).toBe('rate-limited');
});

test('an expired, a revoked, a mistyped and a made-up link each say which they are', async () => {
  const other = await addRoom(stack);
  const revoked = await owner.links.create(other, { kind: 'folder', password: 'secret' });
  const kept = await owner.links.create(other, { kind: 'folder' });
  const { epoch } = await owner.rooms.postingState(other);
  const expiring = await owner.links.create(other, { kind: 'room', expires: Date.now() + 4000 });
  await owner.links.revoke(other, revoked.id);

  expect(await outcomeOf(openLink(scratch, revoked.url))).toBe('revoked');
  expect(await outcomeOf(openLink(scratch, kept.url.slice(0, -1)))).toBe('malformed');
  const madeUp = formatToken(newToken('link', other, stack.owner.id));
  expect(await outcomeOf(openLink(scratch, madeUp, undefined, stack.relay.url))).toBe('not-found');
  await expect.poll(async () => (await owner.rooms.postingState(other)).epoch).not.toBe(epoch);
  expect(await outcomeOf(openLink(scratch, expiring.url))).toBe('expired');
  expect(await outcomeOf(stack.agent.agent.rooms.authorize(other, { kind: 'link', id: expiring.id }))).toBe(
    'expired',
  );
  expect((await owner.links.list(other)).map(({ url }) => url)).toEqual([kept.url]);

  const { client } = await openLink(scratch, kept.url);
  await owner.rooms.update(other, { links: false });
  await expect.poll(() => client.connection.state.error?.code).toBe('revoked');
  expect(await outcomeOf(owner.links.create(other, { kind: 'room' }))).toBe('not-permitted');
});

test('an invitation is no link to files, and lets its holder register while it is open', async () => {
  const { id, url } = await owner.links.createInvitation(room);
  expect(await outcomeOf(openLink(scratch, url))).toBe('invalid-input');
  expect(await outcomeOf(stack.agent.agent.rooms.authorize(room, { kind: 'link', id }))).toBe(
    'not-permitted',
  );

  const { rooms } = stack.relay.relay;
  const pass = await newClient(scratch, stack.relay.url).links.registrationPass(url, 'New@Example.org');
  expect(await rooms.admitsRegistration(pass, 'new@example.org')).toBe(true);
  expect(await rooms.admitsRegistration(pass, 'other@example.org')).toBe(false);
  await owner.links.revoke(room, id);
  expect(await rooms.admitsRegistration(pass, 'new@example.org')).toBe(false);
});
