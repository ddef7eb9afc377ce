import { readdirSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { Folder } from '../../agent/drive/disk/folder.ts';
import { submit } from '../../common/rooms/client/submit.ts';
import type { Change } from '../../common/rooms/graph/changes.ts';
import { grant, link } from '../support/room-graph.ts';
import { outcomeOf } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';

// The figures are written out, as in docs/limits.md, so that lowering a constant fails here.

const scratch = new Scratch();
let stack: Stack;

beforeAll(async () => {
  stack = await startStack(scratch);
});
afterEach(() => vi.restoreAllMocks());
afterAll(() => scratch.dispose());

const naming = (limit: string) => ({ message: expect.stringContaining(limit) });

/** A new room, and a way to enter changes in it as its owner. */
async function newRoom() {
  const { client } = stack.owner;
  const { id } = await client.rooms.create({ name: 'Crowd', links: true });
  const room = await client.rooms.held.open(id);
  return { replica: room.replica, enter: (changes: Change[]) => submit(client, room, changes) };
}

test('a file over 16 TiB is refused before any of it is read, and one of 1 TiB is not too large', async () => {
  const readInto = vi.fn(() => Promise.resolve(0));
  const upload = (size: number) => stack.owner.client.content.upload(stack.room, 'huge', { size, readInto });
  await expect(upload(16 * 2 ** 40 + 1)).rejects.toMatchObject(naming('16 TiB'));
  expect(readInto).not.toHaveBeenCalled();
  // On a disk with that much room it gets as far as reading the source, which is empty.
  expect(['disk-full', 'unreadable']).toContain(await outcomeOf(upload(2 ** 40)));
  expect(readdirSync(stack.folder)).not.toContain('huge');
});

test('a folder of over 500,000 entries is refused by name', async () => {
  vi.spyOn(Folder.prototype, 'names').mockResolvedValue(Array<string>(500_001).fill('entry'));
  await expect(stack.owner.client.drives.list(stack.room, '')).rejects.toMatchObject(naming('500,000'));
});

test('a room takes 1,000 members, and names the limit to the next', async () => {
  const { replica, enter } = await newRoom();
  await enter(Array.from({ length: 1000 }, (_, index) => grant(`member ${index}`)));
  await expect(enter([grant('one more')])).rejects.toMatchObject(naming('1000 members'));
  expect(replica.state.members).toHaveLength(1001);
}, 240_000);

test('a room refuses more than 500 links by name', async () => {
  const { replica, enter } = await newRoom();
  const links = Array.from({ length: 501 }, (_, index) => link(`member ${index}`));
  await expect(enter(links)).rejects.toMatchObject(naming('500 links'));
  expect(replica.state.links().size).toBe(0);
});
