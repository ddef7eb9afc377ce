import { renameSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { shareFolder } from '../../common/agents/sharing.ts';
import { MessageSearch } from '../../common/search/device/message-search.ts';
import { queryOperation } from '../../common/search/messages.ts';
import { parseQuery } from '../../common/search/query/parser.ts';
import { addMember, openLink } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';
import { indexed, pathsFor } from './support/searching.ts';
import { writeFiles } from '../support/write-files.ts';

const scratch = new Scratch();
let stack: Stack;
let otherRoom: string;

async function guestOf(kind: 'room' | 'folder' | 'file' | 'upload', path = '') {
  const { url } = await stack.owner.client.links.create(stack.room, {
    kind,
    path,
    uploadLimit: kind === 'upload' ? 1000 : undefined,
  });
  const { client, room } = await openLink(scratch, url);
  return {
    client,
    room,
    find: (query: string) => pathsFor(client, room, query),
    ask: (query: string) => client.search.query({ query, room, folders: true }),
  };
}

beforeAll(async () => {
  const [folder, other] = [scratch.folder(), scratch.folder()];
  writeFiles(folder, {
    'Clients/Acme/offer.txt': 'lease offer',
    'Clients/Acme/old/terms.txt': 'lease terms',
    'Clients/Acme Two/offer.txt': 'lease confidential',
    'Clients/acme-notes.txt': 'lease confidential',
    'salaries.txt': 'lease confidential',
  });
  symlinkSync('../../salaries.txt', path.join(folder, 'Clients/Acme/pay'));
  symlinkSync('Clients/Acme/old', path.join(folder, 'shortcut'));
  writeFiles(other, { 'diary.txt': 'lease private' });
  stack = await startStack(scratch, { folder });
  otherRoom = await shareFolder(stack.owner.client, stack.agent, { folder: other, name: 'Private lease' });
  await indexed(stack, { files: 8 });
  await stack.owner.client.chat.send(
    { kind: 'room', id: stack.room },
    { text: 'Who signed the lease?' },
    { now: true },
  );
  await stack.owner.client.chat.send(
    { kind: 'room', id: otherRoom },
    { text: 'My own lease' },
    { now: true },
  );
});
afterAll(() => scratch.dispose());

test('the owner finds files, rooms and messages everywhere, or in one room', async () => {
  const { search } = stack.owner.client;
  expect(await search.query({ query: 'lease' })).toMatchObject({ total: 6, sources: { length: 2 } });
  expect(await search.query({ query: 'lease', room: otherRoom })).toMatchObject({
    total: 1,
    hits: [{ path: 'diary.txt', roomName: 'Private lease' }],
  });
  expect(await search.queryDevice({ query: 'lease' })).toMatchObject({
    rooms: [{ room: otherRoom }],
    messageTotal: 2,
  });
  expect(await search.queryDevice({ query: 'lease', room: stack.room })).toMatchObject({
    rooms: [],
    messages: [{ author: stack.owner.id, snippet: { text: 'Who signed the lease?', marks: [[15, 20]] } }],
  });
});

test('a member gets nothing of another room on the same computer, and nothing once removed', async () => {
  const { client, id } = await addMember(stack, 'martin');
  expect(await client.search.query({ query: 'private diary' })).toMatchObject({ hits: [], total: 0 });
  expect(await client.search.query({ query: '-zzz' })).toMatchObject({ total: 7 });
  expect(await client.search.queryDevice({ query: 'lease' })).toMatchObject({ rooms: [], messageTotal: 1 });
  await stack.owner.client.rooms.remove(stack.room, id);
  await expect
    .poll(() => client.search.query({ query: 'lease' }))
    .toEqual({ hits: [], total: 0, sources: [] });
  expect(await client.search.queryDevice({ query: 'lease' })).toMatchObject({ messageTotal: 0 });
});

test('a folder’s guest gets no hit, count, snippet or name from outside it', async () => {
  const guest = await guestOf('folder', 'Clients/Acme');
  expect(await guest.find('lease')).toEqual(['offer.txt', 'old/terms.txt']);
  expect(await guest.find('in:old')).toEqual(['old/terms.txt']);
  for (const query of [
    'confidential',
    'salaries',
    'acme clients',
    'in:Clients',
    'in:..',
    'in:"../Acme Two"',
    'conf*',
  ]) {
    expect(await guest.ask(query), query).toMatchObject({ hits: [], total: 0 });
  }
  const everything = await guest.ask('-zzz');
  expect(everything.total).toBe(4);
  expect(JSON.stringify(everything.hits)).not.toMatch(/confidential|Clients/);
  await expect(guest.client.search.textOf(guest.room, 'pay')).rejects.toMatchObject({ code: 'not-found' });
  expect(await guest.client.search.queryDevice({ query: 'lease', room: guest.room })).toMatchObject({
    messageTotal: 0,
  });

  // Nor do the scores tell how common a word is outside.
  const before = await guest.ask('offer terms');
  writeFiles(stack.folder, { 'a.txt': 'offer', 'b.txt': 'offer', 'c.txt': 'offer' });
  await indexed(stack, { files: 11 });
  expect(await guest.ask('offer terms')).toEqual(before);
});

test('a file’s guest finds that file alone, and a link to a symlink finds what it leads to', async () => {
  expect(await (await guestOf('file', 'Clients/Acme/offer.txt')).ask('lease')).toMatchObject({
    hits: [{ path: '' }],
    total: 1,
  });
  expect(await (await guestOf('folder', 'shortcut')).find('lease')).toEqual(['terms.txt']);
});

test('a search of recent messages says that there are older ones, and fetches those when asked', async () => {
  const chat = { kind: 'room', id: stack.room } as const;
  for (let number = 0; number < 50; number++)
    await stack.owner.client.chat.send(chat, { text: 'Noted' }, { now: true });
  const { client } = await guestOf('room');
  const messages = new MessageSearch(client, ['en'], 50);
  const ask = (allMessages: boolean) =>
    messages.search([chat], undefined, parseQuery('signed'), { limit: 5, allMessages });
  expect(await ask(false)).toMatchObject({ total: 0, hasOlder: true });
  expect(await ask(true)).toMatchObject({ total: 1, hasOlder: false });
});

test('an upload-only link cannot search, whatever its client sends', async () => {
  const { client, room } = await guestOf('upload', 'Clients');
  const params = { query: 'lease', offset: 0, limit: 10, folders: true };
  await expect(client.channels.request(room, queryOperation, params)).rejects.toMatchObject({
    code: 'not-permitted',
  });
  await expect(client.search.textOf(room, 'acme-notes.txt')).rejects.toMatchObject({ code: 'not-permitted' });
});

test('with the disk unplugged, a guest still searches their folder and no more', async () => {
  const guest = await guestOf('folder', 'Clients/Acme');
  renameSync(stack.folder, `${stack.folder}-away`);
  scratch.defer(() => renameSync(`${stack.folder}-away`, stack.folder));
  expect(await guest.find('lease')).toEqual(['offer.txt', 'old/terms.txt']);
});

test('rooms whose computer is offline are named, and chat is still found', async () => {
  await stack.agent.stop();
  const { search } = stack.owner.client;
  const offline = { engine: 'device', problem: { code: 'agent-offline' } };
  expect((await search.query({ query: 'lease' })).sources).toMatchObject([
    { roomName: 'Private lease', ...offline },
    { roomName: 'Studio', ...offline },
  ]);
  expect(await search.queryDevice({ query: 'signing' })).toMatchObject({ messageTotal: 1 });
});
