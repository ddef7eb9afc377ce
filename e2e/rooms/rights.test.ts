import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import type { PeerClient } from '../../common/client/peer-client.ts';
import * as contentMessages from '../../common/content/messages.ts';
import { randomId } from '../../common/crypto/suite.ts';
import * as driveMessages from '../../common/drive/messages.ts';
import { joinPath } from '../../common/drive/path.ts';
import { signRequest } from '../../common/rooms/graph/block.ts';
import type { Change } from '../../common/rooms/graph/changes.ts';
import { deliverOperation, requestOperation } from '../../common/rooms/messages.ts';
import * as searchMessages from '../../common/search/messages.ts';
import { Guests } from '../../relay/rooms/guests.ts';
import { writeFiles } from '../support/write-files.ts';
import { signUp } from '../support/accounts.ts';
import { grant, link } from '../support/room-graph.ts';
import { addMember, openLink, outcomeOf } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';
import { drain, KIB, noise, watchAccessLog } from '../transfer/support.ts';

const scratch = new Scratch();
const clients = new Map<string, PeerClient>();
let stack: Stack;
let room: string;
let accessLog: ReturnType<typeof watchAccessLog>;

const MEMBERS = ['reader', 'editor', 'sharer', 'moderator', 'admin'];
const READERS = ['owner', ...MEMBERS, 'room link', 'folder link', 'file link'];
const WRITERS = ['owner', 'editor'];
const EVERYONE = [...READERS, 'upload link', 'revoked link', 'removed', 'stranger'];

/** Who tries, and how they write the path of the shared folder and of the file in it. */
interface Caller {
  name: string;
  client: PeerClient;
  folder: string;
  file: string;
  /** A name of their own in the shared folder. */
  own(suffix: string): string;
}

beforeAll(async () => {
  stack = await startStack(scratch);
  room = stack.room;
  const owner = stack.owner.client;
  const files = EVERYONE.flatMap((name) =>
    ['moved', 'removed'].map((suffix) => [`Shared/${name} ${suffix}`, name]),
  );
  writeFiles(stack.folder, { 'Shared/notes.txt': 'The roof leaks.', ...Object.fromEntries(files) });

  clients.set('owner', owner);
  const roles = {
    reader: [],
    editor: ['edit'],
    sharer: ['share'],
    moderator: ['moderator'],
    admin: ['admin'],
    removed: ['edit', 'share', 'admin'],
  } as const;
  for (const [name, given] of Object.entries(roles))
    clients.set(name, (await addMember(stack, name, [...given])).client);
  clients.set('stranger', (await signUp(scratch, stack.relay, 'stranger')).client);
  for (const name of ['room', 'folder', 'file', 'upload', 'revoked'] as const) {
    const kind = name === 'revoked' ? 'room' : name;
    const { url } = await owner.links.create(room, {
      kind,
      path: kind === 'file' ? 'Shared/notes.txt' : 'Shared',
      uploadLimit: 1e7,
    });
    clients.set(`${name} link`, (await openLink(scratch, url)).client);
  }

  // The relay passes everything on, and the clients of those who are out try all the same.
  vi.spyOn(stack.relay.relay.rooms, 'mayReach').mockResolvedValue(true);
  vi.spyOn(Guests.prototype, 'review').mockReturnValue();
  const target = await owner.rooms.channelTarget(room);
  for (const name of ['revoked link', 'removed', 'stranger'])
    vi.spyOn(clients.get(name)!.rooms, 'channelTarget').mockResolvedValue(target);
  await owner.rooms.remove(room, clients.get('removed')!.principal.id);
  await owner.links.revoke(room, clients.get('revoked link')!.principal.id);
  accessLog = watchAccessLog(stack.agent.agent);
});
afterAll(() => scratch.dispose());

function callerNamed(name: string): Caller {
  const folder = ['folder link', 'file link', 'upload link'].includes(name) ? '' : 'Shared';
  const file = name === 'file link' ? '' : joinPath(folder, 'notes.txt');
  return {
    name,
    client: clients.get(name)!,
    folder,
    file,
    own: (suffix) => joinPath(folder, `${name} ${suffix}`),
  };
}

/** Without the checks that an honest client makes first. */
async function ask({ client }: Caller, change: Change) {
  const request = signRequest(await client.identity(), room, [], [change]);
  await client.channels.request(room, requestOperation, { request });
}

async function download({ client, file }: Caller) {
  const { bytes } = await drain((await client.content.open(room, file)).read());
  expect(bytes.toString()).toBe('The roof leaks.');
}

async function restore({ client, name, own }: Caller) {
  writeFiles(stack.folder, { [`Shared/${name} restored`]: name });
  const { id } = await stack.owner.client.drives.remove(room, `Shared/${name} restored`);
  await client.drives.restore(room, id, { to: own('restored') });
}

const TABLE: [string, (caller: Caller) => Promise<unknown>, string[]][] = [
  ['list', (c) => c.client.drives.list(room, c.folder), READERS],
  ['stat', (c) => c.client.drives.stat(room, c.file), READERS],
  ['measure', (c) => c.client.drives.folderSize(room, c.folder), READERS],
  [
    'watch',
    (c) => c.client.channels.request(room, driveMessages.watchFolder, { path: c.folder, deep: false }),
    READERS,
  ],
  ['download', download, READERS],
  [
    'search',
    (c) =>
      c.client.channels.request(room, searchMessages.queryOperation, {
        query: 'roof',
        offset: 0,
        limit: 1,
        folders: false,
      }),
    READERS,
  ],
  ['read extracted text', (c) => c.client.search.textOf(room, c.file), READERS],
  ['upload', (c) => c.client.content.upload(room, c.own('small'), noise(10, 1)), [...WRITERS, 'upload link']],
  [
    'upload in chunks',
    (c) => c.client.content.upload(room, c.own('large'), noise(600 * KIB, 1)),
    [...WRITERS, 'upload link'],
  ],
  ['discard an upload', (c) => c.client.content.discardUpload(room, randomId()), [...WRITERS, 'upload link']],
  ['make a folder', (c) => c.client.drives.mkdir(room, c.own('folder')), WRITERS],
  ['move', (c) => c.client.drives.move(room, c.own('moved'), c.own('arrived')), WRITERS],
  ['copy', (c) => c.client.drives.copy(room, c.file, c.own('copy')), WRITERS],
  ['delete', (c) => c.client.drives.remove(room, c.own('removed')), WRITERS],
  ['see the trash', (c) => c.client.drives.trash(room), WRITERS],
  ['restore', restore, WRITERS],
  ['empty the trash', (c) => c.client.drives.emptyTrash(room), ['owner']],
  // The owner signs these as blocks, and makes no requests.
  ['ask for a link', (c) => ask(c, link(`${c.name}’s link`)), ['sharer']],
  ['ask to invite', (c) => ask(c, grant(`${c.name}’s friend`)), ['moderator', 'admin']],
  ['ask to appoint a moderator', (c) => ask(c, grant(`${c.name}’s deputy`, 'moderator')), ['admin']],
  ['ask to appoint an admin', (c) => ask(c, grant(`${c.name}’s peer`, 'admin')), []],
  ['ask to change settings', (c) => ask(c, { type: 'settings', board: true }), ['admin']],
  ['ask to remove the owner', (c) => ask(c, { type: 'remove', member: stack.owner.id }), []],
  ['ask to detach', (c) => ask(c, { type: 'detach', agent: stack.agent.id }), []],
];

test.each(TABLE)('who may %s', async (_, operation, allowed) => {
  const passed: string[] = [];
  for (const name of EVERYONE) {
    const outcome = await outcomeOf(operation(callerNamed(name)));
    // The guest of a file is let through to learn that it is no folder.
    if (outcome === 'done' || (name === 'file link' && outcome === 'not-a-folder')) passed.push(name);
    else expect([name, outcome]).toEqual([name, name === 'revoked link' ? 'revoked' : 'not-permitted']);
  }
  expect(passed).toEqual(allowed);
});

test('the table covers every operation, the agent refused each itself, and the refused changed nothing', () => {
  const operations = Object.values({
    ...driveMessages,
    ...contentMessages,
    ...searchMessages,
    requestOperation,
  })
    .filter((value) => typeof value === 'object' && 'needs' in value)
    .filter(({ needs }) => !['owner', 'admin'].includes(needs))
    .map(({ name }) => name);
  expect(accessLog.map(({ operation }) => operation)).toEqual(expect.arrayContaining(operations));
  const logged = new Set(
    accessLog.filter(({ outcome }) => outcome !== 'ok').map(({ principal }) => principal?.id),
  );
  expect(EVERYONE.filter((name) => !logged.has(clients.get(name)!.principal.id))).toEqual([]);

  const shared = path.join(stack.folder, 'Shared');
  const made = readdirSync(shared).filter((name) => /(small|large|folder|arrived|copy)$/.test(name));
  expect(new Set(made.map((name) => name.replace(/ \w+$/, '')))).toEqual(
    new Set([...WRITERS, 'upload link']),
  );
  expect(EVERYONE.filter((name) => !existsSync(path.join(shared, `${name} removed`)))).toEqual(WRITERS);
});

test('only the owner gets the admin channel, over which removals are delivered', async () => {
  const admin = clients.get('admin')!;
  vi.spyOn(stack.relay.relay.agents, 'ownerOf').mockResolvedValue(admin.principal.id);
  vi.spyOn(admin.agents, 'get').mockResolvedValue({ bundle: stack.agent.agent.identity.bundle } as never);
  expect(await outcomeOf(admin.channels.admin(stack.agent.id, deliverOperation, { room, blocks: [] }))).toBe(
    'not-permitted',
  );
});
