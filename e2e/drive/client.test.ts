import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { shareFolder } from '../../common/agents/sharing.ts';
import { deferred } from '../../common/async/deferred.ts';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { utf8 } from '../../common/encoding/bytes.ts';
import { addMember, openLink } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';
import { readTree, writeTree } from './tree.ts';

const scratch = new Scratch();
let stack: Stack;
let room: string;
let drives: PeerClient['drives'];

beforeAll(async () => {
  stack = await startStack(scratch, { remote: { indexer_reserved_space: 1e9 } });
  ({ room } = stack);
  ({ drives } = stack.owner.client);
});
afterAll(() => scratch.dispose());

const namesIn = async (folder: string) => (await drives.list(room, folder)).entries.map(({ name }) => name);

function changesSeenBy(client: PeerClient) {
  const paths: string[] = [];
  client.events.on('drives.changed', (event) => paths.push(event.path));
  return paths;
}

test('a large folder comes in pages, sorted, with its first rows in one request', async () => {
  const names = Array.from({ length: 3500 }, (_, at) => `file ${at}`);
  writeTree(stack.folder, Object.fromEntries(names.map((name) => [`large/${name}`, ''])));
  await expect.poll(() => namesIn('large')).toEqual(names);

  const requests = vi.spyOn(stack.owner.client.channels, 'request');
  const first = await drives.firstRows(room, 'large', { by: 'name', descending: true });
  expect([first.total, first.entries[0]!.name, requests.mock.calls.length]).toEqual([3500, 'file 3499', 1]);
  // Once the file events have died down, an unchanged folder is not fetched again.
  await expect
    .poll(async () => {
      requests.mockClear();
      await drives.list(room, 'large');
      return requests.mock.calls.length;
    })
    .toBe(1);
  requests.mockRestore();

  await drives.remove(room, 'large/file 0');
  expect(await namesIn('large')).toEqual(names.slice(1));
  fs.writeFileSync(path.join(stack.folder, 'large/file 7'), 'grown');
  await expect
    .poll(async () => (await drives.firstRows(room, 'large', { by: 'size', descending: true })).entries[0])
    .toMatchObject({ name: 'file 7', size: 5 });
  expect(await drives.folderSize(room, 'large')).toEqual({
    bytes: 5,
    files: 3499,
    folders: 0,
    complete: true,
  });
});

test('a guest hears of changes in their folder, by their own paths, and of no others', async () => {
  writeTree(stack.folder, { 'outer/shared/sub/': '', 'outer/private/': '' });
  const { url } = await stack.owner.client.links.create(room, { kind: 'folder', path: 'outer/shared' });
  const guest = await openLink(scratch, url);
  const [ofGuest, ofOwner] = [changesSeenBy(guest.client), changesSeenBy(stack.owner.client)];
  await drives.watch(room, 'outer', { deep: true });
  await drives.mkdir(room, 'outer/settled');
  await expect.poll(() => ofOwner).toContain('outer');

  await guest.client.drives.watch(room, 'sub');
  ofOwner.length = 0;
  writeTree(stack.folder, { 'outer/private/secret': '' });
  await expect.poll(() => ofOwner).toContain('outer');
  await guest.client.drives.stat(room, 'sub');
  ofGuest.length = 0;
  writeTree(stack.folder, { 'outer/shared/sub/new': '' });
  await expect.poll(() => [...new Set(ofGuest)]).toEqual(['sub']);
  await expect(guest.client.drives.trash(room)).rejects.toMatchObject({ code: 'not-permitted' });
});

test('an editor can restore, other rooms do not learn who deleted, and only the owner can delete for good', async () => {
  const editor = await addMember(stack, 'eve', ['access', 'edit']);
  await editor.client.content.upload(room, 'work/a.txt', utf8('a'));
  const { id } = await editor.client.drives.remove(room, 'work/a.txt');
  expect((await drives.trash(room))[0]).toMatchObject({ id, path: 'work/a.txt', by: editor.id });
  const otherRoom = await shareFolder(stack.owner.client, stack.agent, {
    folder: stack.folder,
    name: 'Other',
    links: false,
  });
  const [seenElsewhere] = await drives.trash(otherRoom);
  expect([seenElsewhere!.id, seenElsewhere!.by]).toEqual([id, undefined]);
  await expect(editor.client.drives.emptyTrash(room)).rejects.toMatchObject({ code: 'not-permitted' });
  await editor.client.drives.restore(room, id);
  await drives.emptyTrash(room);
  expect([readTree(path.join(stack.folder, 'work')), await drives.trash(room)]).toEqual([
    { 'a.txt': 'a' },
    [],
  ]);
});

test('without the agent, saved listings answer with their age, and watches resume on its return', async () => {
  writeTree(stack.folder, { 'seen/a.txt': 'a' });
  const { fetched } = await drives.list(room, 'seen');
  const top = await drives.stat(room, '');
  await drives.watch(room, 'seen');
  await stack.agent.stop();
  await expect
    .poll(() => drives.list(room, 'seen'))
    .toMatchObject({ fetched, entries: [{ name: 'a.txt' }], offline: { code: 'agent-offline' } });
  expect(await drives.stat(room, 'seen/a.txt')).toMatchObject({ size: 1 });
  expect(await drives.stat(room, '')).toEqual(top);
  await expect(drives.list(room, 'never seen')).rejects.toMatchObject({ code: 'agent-offline' });

  const changes = changesSeenBy(stack.owner.client);
  fs.rmSync(path.join(stack.folder, 'seen'), { recursive: true });
  await stack.agent.start();
  await expect.poll(() => changes).toContain('seen');
  await expect(drives.list(room, 'seen')).rejects.toMatchObject({ code: 'not-found' });
  expect(await drives.cachedList(room, 'seen')).toBeUndefined();
});

test('an unplugged disk is announced, and saved listings stay', async () => {
  const before = await namesIn('');
  const changes = changesSeenBy(stack.owner.client);
  await drives.watch(room, '');
  fs.renameSync(stack.folder, `${stack.folder}.away`);
  fs.mkdirSync(stack.folder);
  await expect.poll(() => changes).toContain('');
  expect((await drives.list(room, '')).offline).toMatchObject({ code: 'drive-unreachable' });
  expect(await namesIn('')).toEqual(before);
  fs.renameSync(`${stack.folder}.away`, stack.folder);
  expect((await drives.list(room, '')).offline).toBeUndefined();
});

test('a change that was waiting for its turn is dropped when its author is removed', async () => {
  writeTree(stack.folder, { 'precious.txt': 'mine' });
  const editor = await addMember(stack, 'leaver', ['access', 'edit']);
  const { inTurn } = stack.agent.agent.drives.of(room)!;
  const busy = deferred();
  onTestFinished(() => busy.resolve());
  void inTurn(() => busy.promise);
  const removing = editor.client.drives.remove(room, 'precious.txt').catch((error: unknown) => error);
  await expect.poll(() => inTurn.pendingCount).toBeGreaterThan(0);
  await stack.owner.client.rooms.remove(room, editor.id);
  busy.resolve();
  expect(await removing).toBeInstanceOf(Error);
  await inTurn(() => undefined);
  expect(fs.readFileSync(path.join(stack.folder, 'precious.txt'), 'utf8')).toBe('mine');
});
