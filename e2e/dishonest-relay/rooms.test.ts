import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { readBody } from '../../common/chat/message.ts';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { sealTo } from '../../common/crypto/box.ts';
import { createIdentity, deriveIdentity } from '../../common/crypto/identity.ts';
import { randomSecret } from '../../common/crypto/suite.ts';
import { parseToken, seedOf } from '../../common/links/token.ts';
import { type Block, signBlock } from '../../common/rooms/graph/block.ts';
import { certifyAgent } from '../../common/rooms/graph/certificates.ts';
import type { Change } from '../../common/rooms/graph/changes.ts';
import { newEpoch } from '../../common/rooms/keys/epochs.ts';
import { Keyring } from '../../common/rooms/keys/keyring.ts';
import { readProfile } from '../../common/rooms/keys/profile.ts';
import { signInDevice, signUp, type TestUser } from '../support/accounts.ts';
import { NOW } from '../support/chat.ts';
import { DROP } from '../support/dishonest-relay.ts';
import { addRoom, openLink, outcomeOf, restartClient } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { type DishonestStack, startDishonestStack } from '../support/stack.ts';

const scratch = new Scratch();
const relayKeys = createIdentity();
let stack: DishonestStack;
let owner: PeerClient;
let ann: TestUser;

beforeAll(async () => {
  stack = await startDishonestStack(scratch);
  owner = stack.owner.client;
  ann = await signUp(scratch, stack.relay, 'ann');
});
afterEach(() => stack.dishonest.behave());
afterAll(() => scratch.dispose());

const graphOf = async (room: string) => (await stack.relay.relay.rooms.shelf.get(room)).graph;
const agentsVerdict = (room: string, id: string) =>
  outcomeOf(stack.agent.agent.rooms.authorize(room, { kind: 'account', id }));

/** Has the client and the agent ask the relay for news, and gives how the agent's try ended. */
async function syncBoth(client: PeerClient, room: string) {
  (await client.rooms.held.load(room)).replica.status = undefined;
  return outcomeOf((await stack.agent.agent.rooms.follow(room)).replica.sync());
}

function slipIn(room: string, block: Block) {
  stack.dishonest.intercept(({ name, type, value, params }) => {
    if (name !== 'rooms.fetch' || type !== 'result' || params.room !== room) return;
    value.blocks.push(block.signed);
    value.status.heads = [block.id];
  });
}

/** From now on the relay tells of the room as it was at `heads`, and swallows what it is sent. */
async function freezeAt(room: string, heads: string[]) {
  const graph = await graphOf(room);
  const old = graph.stateAt(heads);
  const status = { room, heads, standing: 'in', agentOnline: true, invited: 0, waiting: 0 };
  stack.dishonest.intercept((passing) => {
    const { name, type, value, params } = passing;
    if (name === 'rooms.status' && value.room === room) return DROP;
    if (name !== 'rooms.fetch' || type !== 'result' || params.room !== room) return;
    const blocks = graph.history.since(params.have).filter(({ id }) => old.contains(id));
    passing.value = { status, blocks: blocks.map(({ signed }) => signed), more: false };
  });
}

test('row 5: other keys in an accepted invitation admit nobody', async () => {
  const room = await addRoom(stack);
  const { url } = await owner.links.createInvitation(room);
  let swaps = 0;
  stack.dishonest.intercept(({ name, type, value }) => {
    if (name !== 'rooms.roster' || type !== 'result') return;
    for (const acceptance of value.acceptances) acceptance.member = relayKeys.bundle;
    swaps += value.acceptances.length;
  });
  await ann.client.links.acceptInvitation(url);
  await expect.poll(() => swaps).toBeGreaterThan(0);
  await (await stack.agent.agent.rooms.follow(room)).author.tend();
  await owner.rooms.tend();
  expect(await agentsVerdict(room, relayKeys.id)).toBe('not-permitted');
  expect((await owner.rooms.get(room)).members).toHaveLength(1);
});

test('row 5: a member’s keys are swapped in the block that granted them', async () => {
  const room = await addRoom(stack, [[ann]]);
  const { heads } = await owner.rooms.get(room);
  const member = { ...(await ann.client.identity()).bundle, boxKey: relayKeys.bundle.boxKey };
  const genuine = (await graphOf(room)).history.get(heads[0]!);
  const altered = signBlock(
    { ...relayKeys, id: stack.owner.id },
    { room, parents: genuine.parents, changes: [{ type: 'grant', member, roles: [] }] },
  );
  slipIn(room, altered);
  expect(await syncBoth(owner, room)).toBe('forged');
  expect((await owner.rooms.get(room)).problem?.code).toBe('forged');
  expect((await owner.rooms.stateAt(room)).ledger.grants.all(ann.id)).toHaveLength(1);
});

test('row 5: a guest is pointed to the relay’s agent, or to one that was detached', async () => {
  const room = await addRoom(stack);
  const detached = (await owner.rooms.stateAt(room)).agent!.change;
  await owner.rooms.detach(room);
  await owner.rooms.attach(room, stack.agent.id);
  const { url } = await owner.links.create(room, { kind: 'upload', uploadLimit: 1 });
  const relays = certifyAgent(relayKeys, room, relayKeys.bundle, 9);
  for (const lie of [
    { attached: relays },
    { attached: relays, owner: relayKeys.bundle },
    { attached: detached },
  ]) {
    const stop = stack.dishonest.intercept(
      ({ name, type, value }) => name === 'links.sign-in' && type === 'result' && Object.assign(value, lie),
    );
    expect(await outcomeOf(openLink(scratch, url, undefined, stack.relay.url))).toBe('forged');
    stop();
  }
});

test('row 6: a new epoch of the relay’s own is refused', async () => {
  const room = await addRoom(stack, [[ann]]);
  const { heads, key } = await ann.client.rooms.postingState(room);
  const epoch = await newEpoch([(await ann.client.identity()).bundle]);
  slipIn(room, signBlock({ ...relayKeys, id: stack.agent.id }, { room, parents: heads, changes: [epoch] }));
  await syncBoth(ann.client, room);
  expect((await ann.client.rooms.get(room)).problem?.code).toBe('forged');
  expect((await ann.client.rooms.postingState(room)).key).toEqual(key);
});

test('row 6: another key for the present epoch is refused, even from the agent', async () => {
  const room = await addRoom(stack);
  const { heads, epoch } = await owner.rooms.postingState(room);
  const { commitment } = (await graphOf(room)).state.ledger.epochs.get(epoch)!.change;
  const { bundle } = await ann.client.identity();
  const keys: Change = {
    type: 'keys',
    epoch,
    boxes: [[ann.id, sealTo(bundle.boxKey, 'room/epoch-key', commitment, randomSecret())]],
  };
  const sealed = signBlock(stack.agent.agent.identity, { room, parents: heads, changes: [keys] });
  const granted = signBlock(await owner.identity(), {
    room,
    parents: [sealed.id],
    changes: [{ type: 'grant', member: bundle, roles: [] }],
  });
  await (await owner.rooms.held.open(room)).replica.propose([sealed, granted], heads);
  expect(await outcomeOf(ann.client.rooms.postingState(room))).toBe('forged');
});

test.each([
  ['in its own name', () => relayKeys.id],
  ['in the owner’s name', () => stack.owner.id],
])('row 7: a block of the relay’s own %s is refused', async (_, signer) => {
  const room = await addRoom(stack);
  const { heads } = await owner.rooms.get(room);
  const changes: Change[] = [{ type: 'grant', member: relayKeys.bundle, roles: ['edit'] }];
  slipIn(room, signBlock({ ...relayKeys, id: signer() }, { room, parents: heads, changes }));
  expect(await syncBoth(owner, room)).toBe('forged');
  expect(await owner.rooms.get(room)).toMatchObject({ heads, problem: { code: 'forged' } });
  expect(await agentsVerdict(room, relayKeys.id)).toBe('not-permitted');
});

test('row 7: a block from another room of the same owner is refused', async () => {
  const [room, other] = [await addRoom(stack), await addRoom(stack, [[ann, 'edit']])];
  const { heads } = await owner.rooms.get(room);
  const theirs = await graphOf(other);
  slipIn(room, theirs.history.get(theirs.heads[0]!));
  expect(await syncBoth(owner, room)).toBe('forged');
  expect(await owner.rooms.get(room)).toMatchObject({ heads, problem: { code: 'forged' } });
  expect(await agentsVerdict(room, ann.id)).toBe('not-permitted');
});

test('row 8: a dropped removal stays in force, before and after a restart', async () => {
  const room = await addRoom(stack, [[ann]]);
  const { heads } = await owner.rooms.get(room);
  await owner.rooms.remove(room, ann.id);
  await freezeAt(room, heads);
  const expectRefusal = async () => {
    expect(await syncBoth(owner, room)).toBe('rolled-back');
    expect(await owner.rooms.get(room)).toMatchObject({
      members: [{ id: stack.owner.id }],
      problem: { code: 'rolled-back' },
    });
    expect(await agentsVerdict(room, ann.id)).toBe('not-permitted');
  };
  await expectRefusal();
  await stack.agent.stop();
  await stack.agent.start();
  owner = stack.owner.client = await restartClient(scratch, owner);
  await expectRefusal();
});

test('row 8: a device that has met a head which the relay holds back stops posting', async () => {
  const room = await addRoom(stack, [[ann]]);
  const { heads } = await ann.client.rooms.get(room);
  await freezeAt(room, heads);
  await owner.rooms.update(room, { name: 'Renamed' });
  expect(await outcomeOf(ann.client.rooms.ensureHeads(room, (await graphOf(room)).heads))).toBe('not-ready');
  expect(await outcomeOf(ann.client.rooms.postingState(room))).toBe('not-ready');
  const renamed = (await graphOf(room)).heads;
  await owner.rooms.update(room, { board: true });
  expect(await outcomeOf(ann.client.rooms.ensureHeads(room, (await graphOf(room)).heads))).toBe('not-ready');
  stack.dishonest.behave();
  await freezeAt(room, renamed);
  expect(await outcomeOf(ann.client.rooms.postingState(room))).toBe('not-ready');
  stack.dishonest.behave();
  expect(await outcomeOf(ann.client.rooms.postingState(room))).toBe('done');
});

test('row 8: a new device insists on the heads that the account has pinned', async () => {
  const room = await addRoom(stack, [[ann]]);
  const { heads } = await owner.rooms.get(room);
  await owner.rooms.remove(room, ann.id);
  await freezeAt(room, heads);
  const laptop = await signInDevice(scratch, stack.relay, stack.owner);
  expect(await outcomeOf(laptop.rooms.get(room))).toBe('rolled-back');
  laptop.close();
});

test('row 9: a removal that is withheld from the agent stays pending, until it gets there directly', async () => {
  const room = await addRoom(stack, [[ann]]);
  const stopWithholding = stack.dishonest.intercept(({ name, type, value }) => {
    if (name === 'channel.serve' && type === 'call') value.sealed = value.sealed.toReversed();
  });
  stack.dishonest.intercept(({ name, value }) =>
    name === 'rooms.status' && value.room === room ? DROP : undefined,
  );

  expect(await owner.rooms.remove(room, ann.id)).toEqual({ pending: true });
  expect(await agentsVerdict(room, ann.id)).toBe('done');
  owner = stack.owner.client = await restartClient(scratch, owner);
  expect((await owner.rooms.get(room)).pending).toEqual([{ type: 'member', id: ann.id }]);

  stopWithholding();
  await owner.rooms.tend();
  expect((await owner.rooms.get(room)).pending).toEqual([]);
  expect(await agentsVerdict(room, ann.id)).toBe('not-permitted');
});

test('row 17: a removed member’s keys and links open nothing that came after', async () => {
  const room = await addRoom(stack, [[ann, 'share']], 'Old name');
  const chat = { kind: 'room', id: room } as const;
  const { url } = await ann.client.links.create(room, { kind: 'room' });
  await owner.chat.send(chat, { text: 'Before' }, NOW);
  await owner.rooms.remove(room, ann.id);
  await owner.chat.send(chat, { text: 'After' }, NOW);
  await owner.rooms.update(room, { name: 'New name' });

  const { state } = await graphOf(room);
  const messages = await stack.relay.relay.chat.chains.page(room, 0, 2, 2);
  for (const identity of [await ann.client.identity(), deriveIdentity(await seedOf(parseToken(url)))]) {
    const keyring = new Keyring(identity, state.ledger);
    const keys = [...state.ledger.epochs.keys()].flatMap((epoch) => keyring.find(epoch) ?? []);
    const opened = messages.flatMap(({ header, body }) =>
      keys.flatMap((key) => {
        try {
          return readBody(header, body!, key).text;
        } catch {
          return [];
        }
      }),
    );
    expect(opened).toEqual(['Before']);
    expect(readProfile(state, keyring).name).not.toBe('New name');
  }
  const { epoch } = await stack.agent.agent.rooms.authorize(room, owner.principal);
  expect(new Keyring(await ann.client.identity(), state.ledger).find(epoch)).toBeUndefined();
});

test('row 17: while the new epoch is withheld, members do not post under the old one', async () => {
  const ben = await signUp(scratch, stack.relay, 'ben');
  const room = await addRoom(stack, [[ann], [ben]]);
  const stop = stack.dishonest.intercept(({ name }) => (name === 'rooms.status' ? DROP : undefined));
  await owner.rooms.remove(room, ann.id);
  stop();
  await freezeAt(room, [(await graphOf(room)).state.exitsOf(ann.id)[0]!.block]);
  await syncBoth(ben.client, room);
  expect(await outcomeOf(ben.client.rooms.postingState(room))).toBe('not-ready');
});
