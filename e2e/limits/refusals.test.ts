import { randomBytes } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import * as z from 'zod';
import { signInCall } from '../../common/accounts/entry-messages.ts';
import { writeSectionCall } from '../../common/accounts/messages.ts';
import { fetchPasswordKeys } from '../../common/accounts/sign-in.ts';
import { answerPairingCall, offerPairingCall } from '../../common/agents/messages.ts';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { httpCall } from '../../common/connection/http-call.ts';
import { pingCall } from '../../common/connection/messages.ts';
import { RelaySocket } from '../../common/connection/relay-socket.ts';
import { beginUpload } from '../../common/content/messages.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { NanoError } from '../../common/errors.ts';
import { pushCall } from '../../common/rooms/messages.ts';
import { Handlers } from '../../common/rpc/handlers.ts';
import { sortableNumber, Table } from '../../common/store/table.ts';
import type { Store } from '../../common/store/store.ts';
import type { Peer } from '../../relay/peers/peer.ts';
import { sessionEnd, type TestUser } from '../support/accounts.ts';
import { NOW, shownMessages } from '../support/chat.ts';
import { newClient } from '../support/client.ts';
import { startRelay } from '../support/relay.ts';
import { addMember, openLink } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';

// The figures are written out, as in the docs, so that changing a constant fails here. Where reaching a limit
// would take minutes, the count is put into the store or the counter.

const scratch = new Scratch();
let stack: Stack;
let owner: PeerClient;
let mia: TestUser;

beforeAll(async () => {
  stack = await startStack(scratch, { remote: { indexer_reserved_space: 1e9 } });
  owner = stack.owner.client;
  mia = await addMember(stack, 'mia', ['edit', 'share']);
});
afterEach(() => vi.restoreAllMocks());
afterAll(() => scratch.dispose());

const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, at) => make(at));
const anyRecords = (store: Store, name: string) => new Table(store, name, z.record(z.string(), z.unknown()));
const chat = () => ({ kind: 'room', id: stack.room }) as const;
const upload = (client: PeerClient, uploadId: string) =>
  client.channels.request(stack.room, beginUpload, { uploadId, path: uploadId, size: 1 });

function fill(table: string, prefix: string, count: number, value: Record<string, unknown>) {
  const { store } = stack.relay.relay;
  return store.write(times(count, () => anyRecords(store, table).putting(`${prefix}/${randomId()}`, value)));
}

function strangersSocket(client = owner) {
  const socket = new RelaySocket(client.platform.transport, new Handlers(), console.error);
  scratch.defer(() => socket.close());
  return socket;
}

/** Each goes up to its limit, and gives the step that is one too many. */
const LIMITS: Record<string, () => Promise<() => Promise<unknown>>> = {
  '500 rooms': async () => {
    await fill('rooms.seats', mia.id, 499, { owned: true });
    await mia.client.rooms.create({ name: 'The last' });
    return () => mia.client.rooms.create({ name: 'One more' });
  },
  'name can have at most 255 characters': async () => {
    await owner.rooms.update(stack.room, { name: 'x'.repeat(255) });
    return () => owner.rooms.update(stack.room, { name: 'x'.repeat(256) });
  },
  'picture can be at most 32 KiB': async () => () =>
    owner.rooms.update(stack.room, { avatar: new Uint8Array(32 * 1024 + 1) }),
  '1000 guests': async () => {
    const { id, url } = await owner.links.create(stack.room, { kind: 'folder' });
    const { peers } = stack.relay.relay;
    const real = peers.of.bind(peers);
    const crowd = Array<Peer>(999).fill(real(owner.principal.id)[0]!);
    vi.spyOn(peers, 'of').mockImplementation((who) => (who === id ? [...crowd, ...real(who)] : real(who)));
    await openLink(scratch, url);
    return () => openLink(scratch, url);
  },
  'link’s password can have at most 1024': async () => () =>
    owner.links.create(stack.room, { kind: 'room', password: 'x'.repeat(1025) }),
  '1200 changes an hour': async () => {
    const counted = vi.spyOn(LRUCache.prototype, 'get');
    await mia.client.links.create(stack.room, { kind: 'folder' });
    const counters = counted.mock.contexts.filter((_, at) => counted.mock.calls[at]![0] === mia.id);
    (counters as LRUCache<string, number>[]).find((each) => each.peek(mia.id) === 1)!.set(mia.id, 1199);
    await mia.client.links.create(stack.room, { kind: 'folder' });
    return () => mia.client.links.create(stack.room, { kind: 'folder' });
  },
  '4000 changes to rooms a minute': async () => {
    const { history } = (await owner.rooms.held.open(stack.room)).replica.graph;
    const blocks = [{ ...history.get(stack.room).signed, body: new Uint8Array(500 * 1024) }];
    const push = () => mia.client.connection.call(pushCall, { room: stack.room, blocks });
    await Promise.allSettled(times(31, push));
    return push;
  },
  '32 KiB of text': async () => {
    await owner.chat.send(chat(), { text: 'é'.repeat(16 * 1024) }, NOW);
    return () => owner.chat.send(chat(), { text: 'é'.repeat(16 * 1024) + '.' }, NOW);
  },
  'link 20 files': async () => {
    const files = times(21, (at) => ({ path: `${at}`, type: 'file' as const }));
    await owner.chat.send(chat(), { text: '', files: files.slice(1) }, NOW);
    return () => owner.chat.send(chat(), { text: '', files }, NOW);
  },
  'edited 1000 times': async () => {
    await owner.chat.send(chat(), { text: 'First' }, NOW);
    const post = (await shownMessages(owner, chat())).at(-1)!;
    const messages = anyRecords(stack.relay.relay.store, 'chat.messages');
    const key = `${stack.room}/${sortableNumber(post.index)}`;
    await messages.put(key, { ...(await messages.get(key)), edits: times(999, () => post.index) });
    await owner.chat.edit(chat(), post, 'Last', NOW);
    return () => owner.chat.edit(chat(), post, 'One more', NOW);
  },
  '100 groups': async () => {
    await Promise.all(times(99, (at) => owner.workspace.addGroup(`Group ${at}`)));
    return () => owner.workspace.addGroup('One more');
  },
  '64 sections': async () => {
    const held = (await stack.relay.relay.accounts.sections.revisions(mia.id)).length;
    const add = (at: number) =>
      mia.client.connection.call(writeSectionCall, {
        section: `s${at}`,
        revision: 1,
        replaces: 0,
        sealed: randomBytes(9),
      });
    await Promise.all(times(64 - held, add));
    return () => add(64);
  },
  "1200 changes to an account's saved settings a minute": async () => {
    const params = { section: 's0', revision: 0, replaces: 9, sealed: randomBytes(9) };
    const write = () => mia.client.connection.call(writeSectionCall, params);
    for (const batch of [600, 600]) await Promise.allSettled(times(batch, write));
    return write;
  },
  '100 computers': async () => {
    await fill('agents.owned', mia.id, 100, {});
    return () =>
      mia.client.connection.call(answerPairingCall, { pairing: randomId(), answer: randomBytes(9) });
  },
  'paired (at most 50 from one address': async () => {
    const offer = () =>
      httpCall(owner.platform.transport, offerPairingCall, {
        pairing: randomId(),
        offer: randomBytes(9),
        wait: false,
      });
    await Promise.all(times(50, offer));
    return offer;
  },
  '128 uploads at once': async () => {
    await Promise.all(times(128, () => upload(mia.client, randomId())));
    return () => upload(mia.client, randomId());
  },
  'link takes at most 10000 files': async () => {
    const { id, url } = await owner.links.create(stack.room, { kind: 'upload', uploadLimit: 1000 });
    await anyRecords(stack.agent.agent.store, 'content.allowances').put(id, {
      bytes: 0,
      files: 9999,
      reserved: {},
    });
    const { client } = await openLink(scratch, url);
    await client.content.upload(stack.room, 'last', randomBytes(1));
    return () => client.content.upload(stack.room, 'one more', randomBytes(1));
  },
  '4096': async () => () => owner.drives.stat(stack.room, 'a/'.repeat(2048) + 'a'),
  '16 messages and 65536 bytes may come before signing in': async () => {
    const { rpc, hello } = strangersSocket();
    await hello;
    await Promise.all(times(16, () => rpc.call(pingCall, {})));
    return () => rpc.call(pingCall, {});
  },
  '65536 bytes may come before signing in': async () => {
    const { rpc, hello } = strangersSocket();
    await hello;
    return () => rpc.call({ ...pingCall, params: z.unknown() }, new Uint8Array(65_536));
  },
  '5 new connections from one address a minute': async () => {
    const relay = await startRelay(scratch, { rate_limits: { connections_per_address: 1 } });
    const client = newClient(scratch, relay.url);
    const connect = async () => {
      const socket = strangersSocket(client);
      await socket.hello;
      socket.close();
      await expect.poll(() => relay.relay.peers.count, { interval: 5 }).toBe(0);
    };
    for (let count = 0; count < 5; count++) await connect();
    return connect;
  },
};

test.each(Object.entries(LIMITS))('the refusal names its limit: %s', async (wording, reach) => {
  const oneTooMany = await reach();
  const refusal = await oneTooMany().catch((error) => error);
  expect(refusal).toBeInstanceOf(NanoError);
  expect(refusal).toMatchObject({
    code: expect.stringMatching(/^(limit-exceeded|rate-limited)$/),
    message: expect.stringContaining(wording),
  });
});

test('a computer takes 100 drives, and a drive 100 rooms', async () => {
  const { config } = stack.agent.agent;
  const addDrives = (count: number) =>
    config.updateRemote(
      ({ drives }) => void drives.push(...times(count, () => ({ path: `/${randomId()}`, rooms: [] }))),
    );
  const addRooms = (count: number) =>
    config.updateRemote(({ drives }) => void drives[0]!.rooms.push(...times(count, () => randomId())));
  await expect(addDrives(100)).rejects.toThrow(/drives .*100/);
  await expect(addRooms(100)).rejects.toThrow(/rooms .*100/);
  expect(config.remote.drives).toEqual([{ path: stack.folder, rooms: [stack.room] }]);
});

test('the 101st device signs the idlest out, and says why', async () => {
  const { transport } = newClient(scratch, stack.relay.url).platform;
  const { authKey } = await fetchPasswordKeys(transport, mia.email, mia.password);
  const device = { name: 'Another', remember: true, relayHalf: randomBytes(16) };
  const signIn = () => httpCall(transport, signInCall, { email: mia.email, authKey, device });
  await Promise.all(times(99, signIn));
  expect(await mia.client.accounts.devices()).toHaveLength(100);
  const ended = sessionEnd(mia.client);
  await signIn();
  expect(await ended).toContain('at most 100');
});
