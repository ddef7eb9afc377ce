import type { PeerClient } from '../../../common/client/peer-client.ts';
import { createIdentity } from '../../../common/crypto/identity.ts';
import type { Id } from '../../../common/encoding/schemas.ts';
import { signBlock, signRequest } from '../../../common/rooms/graph/block.ts';
import type { Change } from '../../../common/rooms/graph/changes.ts';
import { keysForNewcomers } from '../../../common/rooms/keys/epochs.ts';
import { MAX_MEMBERS } from '../../../common/rooms/limits.ts';
import { signInDevice, signUp, type TestUser } from '../../../e2e/support/accounts.ts';
import { addRoom, restartClient } from '../../../e2e/support/rooms.ts';
import { type Stack, startStack } from '../../../e2e/support/stack.ts';
import { GROWTH, inTurn, ratioAtMost, type Row, seconds } from '../harness/row.ts';

/** The slowest room to check: a moderator has invited each member through the agent, in a block of their own. */
async function fillRoom(stack: Stack, moderator: TestUser, members: number): Promise<Id> {
  const room = await addRoom(stack, [[moderator, 'moderator']]);
  const { agent } = stack.agent;
  const { replica } = await agent.rooms.follow(room);
  await replica.sync();
  const [requester, keyring] = [await moderator.client.identity(), await replica.keyring()];
  for (let count = 1; count < members; count++) {
    const { state } = replica;
    const grants: Change[] = [{ type: 'grant', member: createIdentity().bundle, roles: [] }];
    const request = signRequest(requester, room, state.heads, grants);
    const changes = await keysForNewcomers(state, keyring, grants);
    replica.graph.restore([signBlock(agent.identity, { room, parents: state.heads, changes, request })]);
  }
  await replica.sync();
  return room;
}

async function timeOpening(client: PeerClient, room: Id, members: number): Promise<number> {
  await client.connection.ready();
  const time = await seconds(() => client.rooms.get(room));
  if ((await client.rooms.get(room)).members.length !== members + 1) throw new Error('Members are missing.');
  client.close();
  return time;
}

export const largeRoom: Row = {
  name: 'large-room',
  async *measure(bench) {
    const { scratch, quick } = bench;
    const stack = await startStack(scratch);
    const moderator = await signUp(scratch, stack.relay, 'moderator');
    const sizes = { large: quick ? 200 : MAX_MEMBERS, small: (quick ? 200 : MAX_MEMBERS) / GROWTH };
    const rooms = {
      large: await fillRoom(stack, moderator, sizes.large),
      small: await fillRoom(stack, moderator, sizes.small),
    };
    await Promise.all([stack.owner.client, moderator.client].map((client) => client.rooms.tend()));

    const devices = new Map<Id, PeerClient>();
    const works: Record<string, (room: Id, members: number) => Promise<number>> = {
      'On a new device, open': async (room, members) => {
        const device = await signInDevice(scratch, stack.relay, moderator);
        devices.set(room, device);
        return timeOpening(device, room, members);
      },
      'After a restart, open': async (room, members) =>
        timeOpening(await restartClient(scratch, devices.get(room) as PeerClient), room, members),
      'Remove a member from': async (room) => {
        const { rooms } = stack.owner.client;
        const { id = '' } = (await rooms.get(room)).members.findLast(({ id }) => id !== moderator.id) ?? {};
        return seconds(() => rooms.remove(room, id));
      },
    };
    for (const [work, run] of Object.entries(works)) {
      const { large, small } = await inTurn(bench, {
        large: () => run(rooms.large, sizes.large),
        small: () => run(rooms.small, sizes.small),
      });
      const peer = { name: `a room of ${sizes.small}`, values: small };
      yield {
        work: `${work} a room of ${sizes.large}`,
        unit: 's',
        ours: large,
        peer,
        target: ratioAtMost(GROWTH),
      };
    }
  },
};
