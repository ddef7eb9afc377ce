import { cpSync, rmSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { MAX_NAME_LENGTH } from '../../common/rooms/limits.ts';
import type { Store } from '../../common/store/store.ts';
import { signInDevice, signUp, type TestUser } from '../support/accounts.ts';
import { startAgent } from '../support/agent.ts';
import { NOW, shownTexts } from '../support/chat.ts';
import { addRoom, joinByLink, openLink, outcomeOf, restartClient } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';
import { drain, MIB, writeNoise } from '../transfer/support.ts';

const scratch = new Scratch();
let stack: Stack;
let owner: PeerClient;
let ann: TestUser;
let ben: TestUser;

beforeAll(async () => {
  stack = await startStack(scratch);
  owner = stack.owner.client;
  ann = await signUp(scratch, stack.relay, 'ann');
  ben = await signUp(scratch, stack.relay, 'ben');
});
afterAll(() => scratch.dispose());

const chatOf = (id: string) => ({ kind: 'room', id }) as const;
const roomsOf = async (client: PeerClient) => (await client.rooms.list()).map(({ id }) => id);
const statuses = async (room: string) =>
  (await owner.rooms.members(room)).map(({ username, status }) => `${username} ${status}`);

async function whileOwnerIsAway(work: () => Promise<void>) {
  owner.close();
  try {
    await work();
  } finally {
    owner = stack.owner.client = await restartClient(scratch, owner);
  }
}

test('an invitation by username is accepted or declined, and each return needs a new yes', async () => {
  const { id } = await owner.rooms.create({ name: 'Choir' });
  for (const typed of [' @Ann ', 'ben']) await owner.rooms.invite(id, typed);
  expect(await outcomeOf(owner.rooms.invite(id, 'ann'))).toBe('already-exists');
  expect(await outcomeOf(owner.rooms.invite(id, 'nobody'))).toBe('not-found');
  expect(await statuses(id)).toEqual(['olivia joined', 'ann invited', 'ben invited']);
  await expect
    .poll(() => ann.client.rooms.invitations())
    .toMatchObject([{ room: id, name: 'Choir', from: 'olivia' }]);
  expect(await roomsOf(ann.client)).not.toContain(id);

  await ann.client.rooms.accept(id);
  await ben.client.rooms.leave(id);
  expect(await roomsOf(ann.client)).toContain(id);
  expect(await ben.client.rooms.invitations()).toEqual([]);
  await expect.poll(() => statuses(id)).toEqual(['olivia joined', 'ann joined']);

  await owner.rooms.remove(id, ann.id);
  await owner.rooms.invite(id, 'ann');
  await expect.poll(() => ann.client.rooms.invitations()).toMatchObject([{ room: id }]);
  await owner.rooms.delete(id);
  await expect.poll(() => ann.client.rooms.invitations()).toEqual([]);
});

test('rooms are found by name as people type it, and names have limits', async () => {
  const { id, name } = await owner.rooms.create({ name: '  Zoe\u0308’s\t<b>plans</b>: 1 ' });
  expect(name).toBe('Zoë’s <b>plans</b>: 1');
  for (const typed of [id, name, "zoe\u0308's\u00a0<B>plans</b>: 1\r\n"])
    expect((await owner.rooms.find(typed)).id).toBe(id);
  await owner.rooms.create({ name });
  await expect(owner.rooms.find(name)).rejects.toThrow(id);
  expect(await outcomeOf(owner.rooms.create({ name: ' \n' }))).toBe('invalid-name');
  await expect(owner.rooms.update(id, { name: 'x'.repeat(MAX_NAME_LENGTH + 1) })).rejects.toThrow(
    `${MAX_NAME_LENGTH}`,
  );
  expect(await outcomeOf(ann.client.rooms.get(id))).toBe('not-found');
});

test('an admin runs the room through the agent while the owner is away', async () => {
  const room = await addRoom(stack, [[ann, 'admin', 'edit']]);
  await whileOwnerIsAway(async () => {
    await ann.client.rooms.update(room, { name: 'Renamed', avatar: Uint8Array.of(1, 2, 3), board: true });
    const { url } = await ann.client.links.createInvitation(room, ['edit']);
    expect(await joinByLink(ben.client, url)).toMatchObject({
      name: 'Renamed',
      roles: ['access', 'edit'],
      can: { post: false },
    });
    await expect(ann.client.links.readInvitation(url)).rejects.toThrow('used already');
    await ann.client.rooms.changeRoles(room, ben.id, { add: ['moderator'], drop: ['edit'] });
    await expect
      .poll(async () => (await ben.client.rooms.get(room)).can)
      .toMatchObject({ post: true, write: false });
    expect(await ann.client.rooms.remove(room, ben.id)).toEqual({ pending: false });
    await ann.client.chat.send(chatOf(room), { text: 'Under the new key' }, NOW);
  });
  expect(await owner.rooms.get(room)).toMatchObject({
    name: 'Renamed',
    avatar: Uint8Array.of(1, 2, 3),
    pending: [],
  });
  expect(await shownTexts(owner, chatOf(room))).toEqual(['Under the new key']);
});

test('without an agent only the owner makes changes, and enters those who accepted meanwhile', async () => {
  const { id } = await owner.rooms.create({ name: 'No drive' });
  await owner.rooms.invite(id, 'ann', ['admin']);
  await ann.client.rooms.accept(id);
  await expect(ann.client.rooms.update(id, { name: 'Mine' })).rejects.toThrow('only its owner');
  const { url } = await owner.links.createInvitation(id);
  const { epoch } = await owner.rooms.postingState(id);
  await whileOwnerIsAway(async () => {
    await ben.client.links.acceptInvitation(url);
    expect(await ben.client.rooms.invitations()).toEqual([
      { room: id, name: 'No drive', from: 'olivia', waiting: true },
    ]);
    await ann.client.rooms.leave(id);
  });
  await owner.rooms.tend();
  await expect.poll(() => roomsOf(ben.client)).toContain(id);
  expect((await ben.client.rooms.postingState(id)).epoch).not.toBe(epoch);
});

test('unanswered invitations end with whoever made them', async () => {
  const room = await addRoom(stack, [[ann, 'moderator']]);
  await ann.client.rooms.invite(room, 'ben');
  const { url } = await ann.client.links.createInvitation(room);
  await expect.poll(() => statuses(room)).toContain('ben invited');
  await owner.rooms.changeRoles(room, ann.id, { drop: ['moderator'] });
  expect(await statuses(room)).toEqual(['olivia joined', 'ann joined']);
  expect(await outcomeOf(ben.client.links.acceptInvitation(url))).toBe('revoked');
});

test('a member removed in mid-download is cut off, their links die, and a newcomer reads the history', async () => {
  const room = await addRoom(stack, [[ann, 'share']]);
  const { length } = writeNoise(stack.folder, 'film.bin', 64 * MIB);
  await ann.client.chat.send(chatOf(room), { text: 'Before' }, NOW);
  const { url } = await ann.client.links.create(room, { kind: 'room' });
  const guest = await openLink(scratch, url);

  const film = await ann.client.content.open(room, 'film.bin');
  const { bytes, error } = await drain(
    film.read(),
    (pieces) => pieces === 1 && owner.rooms.remove(room, ann.id),
  );
  expect(error).toMatchObject({ code: 'not-permitted' });
  expect(bytes.length).toBeLessThan(length / 2);
  await expect.poll(() => guest.client.session).toBeUndefined();
  expect(await outcomeOf(openLink(scratch, url))).toBe('revoked');
  await expect(ann.client.rooms.get(room)).rejects.toThrow('no longer in this room');

  await owner.chat.send(chatOf(room), { text: 'After' }, NOW);
  await owner.rooms.invite(room, 'ben');
  await ben.client.rooms.accept(room);
  expect(await shownTexts(ben.client, chatOf(room))).toEqual(['Before', 'After']);
});

test('a removal is pending while the agent is away, and holds from the moment it is back', async () => {
  const room = await addRoom(stack, [[ann]]);
  await stack.agent.stop();
  await expect.poll(async () => (await owner.rooms.get(room)).agent?.online).toBe(false);
  expect(await owner.rooms.remove(room, ann.id)).toEqual({ pending: true });
  expect(await statuses(room)).toEqual(['olivia joined', 'ann removing']);
  await stack.agent.start();
  expect(await outcomeOf(stack.agent.agent.rooms.authorize(room, ann.client.principal))).toBe(
    'not-permitted',
  );
  await expect.poll(() => statuses(room)).toEqual(['olivia joined']);
});

test('an agent serves only while both its settings and the graph attach it, and loses the key with the room', async () => {
  const room = await addRoom(stack);
  const status = () => stack.agent.agent.rooms.status(room);
  const { config } = stack.agent.agent;
  const { epoch } = await owner.rooms.postingState(room);
  await config.updateRemote((draft) => (draft.room_blocks[room] = [stack.room]));
  expect((await status()).reason).toContain('room_blocks');
  await config.updateRemote((draft) => delete draft.room_blocks[room]);
  expect(await status()).toEqual({ served: true });

  const second = await startAgent(scratch, owner);
  await owner.rooms.attach(room, second.id);
  await expect.poll(status).toMatchObject({ served: false });
  expect((await second.agent.rooms.status(room)).served).toBe(false);
  expect((await owner.rooms.postingState(room)).epoch).not.toBe(epoch);

  await owner.agents.revoke(second.id);
  expect((await owner.rooms.get(room)).agent).toBeUndefined();
  await second.stop();
});

test('attaching is refused if someone was let in after the owner’s review', async () => {
  const { id, heads } = await owner.rooms.create({ name: 'Reviewed' });
  await owner.rooms.invite(id, 'ann');
  expect(await outcomeOf(owner.rooms.attach(id, stack.agent.id, heads))).toBe('conflict');
});

test('changes made at the same moment on several devices all arrive', async () => {
  const room = await addRoom(stack, [
    [ann, 'admin', 'share'],
    [ben, 'edit'],
  ]);
  const laptop = await signInDevice(scratch, stack.relay, stack.owner);
  await Promise.all([
    owner.rooms.changeRoles(room, ben.id, { add: ['share'] }),
    laptop.rooms.changeRoles(room, ben.id, { drop: ['edit'] }),
    ann.client.rooms.update(room, { board: true }),
    ann.client.links.create(room, { kind: 'folder' }),
  ]);
  for (const { rooms } of [owner, laptop, ann.client, ben.client]) {
    await expect
      .poll(async () => (await rooms.stateAt(room)).rankOf(ben.id).roles)
      .toEqual(['access', 'share']);
    await expect.poll(async () => (await rooms.get(room)).settings.board).toBe(true);
  }
  await expect.poll(() => owner.links.list(room)).toHaveLength(1);
  laptop.close();
});

test('a relay restored from a backup gets back removals, members, new rooms and deletions', async () => {
  const { relay } = stack;
  const room = await addRoom(stack, [[ann]]);
  const doomed = await addRoom(stack, [[ben]]);
  const backup = scratch.folder();
  const startRelay = async () => {
    await relay.start();
    for (const { connection } of [owner, ben.client, stack.agent.agent])
      await expect.poll(() => outcomeOf(connection.ready())).toBe('done');
  };
  await relay.stop();
  cpSync(relay.config.dataDir, backup, { recursive: true });
  await startRelay();

  await owner.rooms.remove(room, ann.id);
  await owner.rooms.invite(room, 'ben');
  await ben.client.rooms.accept(room);
  await owner.rooms.delete(doomed);
  const { id: fresh } = await owner.rooms.create({ name: 'After the backup' });
  const { heads } = await owner.rooms.get(room);

  await relay.stop();
  expect((await owner.rooms.get(fresh)).name).toBe('After the backup');
  rmSync(relay.config.dataDir, { recursive: true });
  cpSync(backup, relay.config.dataDir, { recursive: true });
  await startRelay();

  const { rooms } = relay.relay;
  await expect.poll(async () => (await rooms.stateOf(room))?.heads).toEqual(heads);
  await expect.poll(() => rooms.audience(room)).toEqual([stack.owner.id, ben.id]);
  await expect.poll(async () => (await rooms.stateOf(fresh))?.owner).toBe(stack.owner.id);
  await expect.poll(() => rooms.stateOf(doomed)).toBeUndefined();
});

test('a block that is damaged on a device, the agent or the relay comes back from the others', async () => {
  const room = await addRoom(stack, [[ben]]);
  const { heads } = await owner.rooms.get(room);
  await stack.agent.agent.rooms.ensureHeads(room, heads);
  const damage = async (store: Store, at: number) => {
    const [key, value] = (await store.entries({ gte: `rooms.blocks:${room}/`, lt: `rooms.blocks:${room}0` }))[
      at
    ];
    await store.write([{ type: 'put', key, value: value.with(value.length - 1, value.at(-1)! ^ 1) }]);
  };
  await Promise.all([
    damage(owner.platform.store, 0),
    damage(stack.agent.agent.store, 2),
    damage(stack.relay.relay.store, 3),
  ]);
  await stack.agent.stop();
  await stack.relay.stop();
  await stack.relay.start();
  await expect.poll(async () => (await stack.relay.relay.rooms.stateOf(room))?.heads).toEqual(heads);
  await stack.agent.start();
  owner = stack.owner.client = await restartClient(scratch, owner);
  expect(await owner.rooms.get(room)).toMatchObject({ heads, problem: undefined });
  expect(await stack.agent.agent.rooms.status(room)).toEqual({ served: true });
  await ben.client.connection.ready();
});

test('the rooms of a removed account go with it', async () => {
  const { id } = await ben.client.rooms.create({ name: 'Ben’s', links: true });
  const { url } = await ben.client.links.create(id, { kind: 'room' });
  await ben.client.rooms.invite(id, 'olivia');
  await owner.rooms.accept(id);
  await stack.relay.relay.accounts.operator.remove('ben');
  await expect.poll(() => roomsOf(owner)).not.toContain(id);
  expect(await outcomeOf(openLink(scratch, url))).toBe('not-found');
});
