import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  detach,
  give,
  grant,
  invitation,
  link,
  remove,
  revoke,
  take,
  TestRoom,
  who,
} from '../../../e2e/support/room-graph.ts';
import { sign } from '../../crypto/signature.ts';
import { encode } from '../../encoding/cbor.ts';
import { NanoError } from '../../errors.ts';
import { MAX_HEADS } from '../limits.ts';
import { readBlock, signBlock, signRequest } from './block.ts';
import type { Change } from './changes.ts';
import { RoomGraph } from './room-graph.ts';

const refused = (code: string) => expect.objectContaining({ code });

async function expectForged({ graph }: TestRoom, signer: string, change: Change) {
  const block = signBlock(who(signer), { room: graph.room, parents: graph.heads, changes: [change] });
  await expect(graph.add([block])).rejects.toEqual(refused('forged'));
}

describe('a request through the agent', () => {
  const room = TestRoom.staffed();
  room.sign('owner', [grant('other admin', 'admin'), grant('other moderator', 'moderator')]);
  room.ask('sharer', [link('sharer’s link')]);
  room.ask('admin', [invitation('admin’s invitation')]);
  const start = room.heads;
  const epoch: Change = { type: 'epoch', commitment: new Uint8Array(32), boxes: [], wraps: [] };

  test.each<[string, Change, string[]]>([
    ['invite a reader', grant('new'), ['admin', 'moderator']],
    ['invite an editor', grant('new', 'edit'), ['admin']],
    ['invite a sharer by link', invitation('new', 'share'), ['admin', 'moderator']],
    ['invite a moderator', grant('new', 'moderator'), ['admin']],
    ['invite an admin', grant('new', 'admin'), []],
    ['invite an admin by link', invitation('new', 'admin'), []],
    ['give share', give('reader', 'share'), ['admin', 'moderator']],
    ['take edit', take('editor', 'edit'), ['admin']],
    ['appoint a moderator', give('reader', 'moderator'), ['admin']],
    ['appoint an admin', give('reader', 'admin'), []],
    ['change a moderator', give('other moderator', 'share'), ['admin']],
    ['change an admin', give('other admin', 'share'), []],
    ['change the owner', take('owner', 'edit'), []],
    ['remove a plain member', remove('editor'), ['admin', 'moderator']],
    ['remove a moderator', remove('other moderator'), ['admin']],
    ['remove an admin', remove('other admin'), []],
    ['remove the owner', remove('owner'), []],
    ['change the settings', { type: 'settings', board: true }, ['admin']],
    [
      'rename',
      { type: 'profile', field: 'name', epoch: room.graph.room, sealed: new Uint8Array() },
      ['admin'],
    ],
    ['make a link', link('new'), ['admin', 'moderator', 'sharer']],
    ['make an upload link', link('new', 'upload'), ['admin']],
    ['take over a link', link('sharer’s link', 'room'), []],
    ['revoke a sharer’s link', revoke('sharer’s link'), ['admin', 'sharer']],
    ['revoke an invitation', revoke('admin’s invitation'), ['admin', 'moderator']],
    ['attach an agent', room.attach('another agent'), []],
    ['detach the agent', detach('agent'), []],
    ['start an epoch', epoch, []],
    ['delete the room', { type: 'delete' }, []],
  ])('may %s', (_, change, allowed) => {
    const passing = ['admin', 'moderator', 'sharer', 'editor', 'reader', 'stranger'].filter((requester) => {
      const request = signRequest(who(requester), room.graph.room, start, [change]);
      try {
        room.graph.check(
          signBlock(who('agent'), { room: room.graph.room, parents: start, changes: [], request }),
        );
        return true;
      } catch (error) {
        expect(error).toEqual(refused('not-permitted'));
        return false;
      }
    });
    expect(passing).toEqual(allowed);
  });

  test('runs once, and only in its own room', () => {
    const { request } = room.ask('admin', [grant('twice')]);
    room.sign('owner', [remove('twice')]);
    const again = (target: TestRoom) =>
      target.add(
        signBlock(who('agent'), {
          room: target.graph.room,
          parents: target.heads,
          changes: [],
          request: request!.signed,
        }),
      );
    expect(() => again(room)).toThrow(refused('replayed'));
    expect(() => again(TestRoom.staffed())).toThrow(refused('not-permitted'));
  });

  test('must be signed by the member whom it names', async () => {
    const request = signRequest({ ...who('agent'), id: who('admin').id }, room.graph.room, room.heads, [
      grant('friend'),
    ]);
    const block = signBlock(who('agent'), {
      room: room.graph.room,
      parents: room.heads,
      changes: [],
      request,
    });
    await expect(room.graph.add([block])).rejects.toEqual(refused('forged'));
  });
});

describe('a block', () => {
  test('by an agent changes nothing unasked, and by a member nothing but their leaving', () => {
    const room = TestRoom.staffed();
    for (const signer of ['agent', 'admin']) {
      for (const change of [grant('friend'), remove('reader'), room.attach('friend')]) {
        expect(() => room.sign(signer, [change])).toThrow(refused('not-permitted'));
      }
    }
    expect(() => room.sign('owner', [{ type: 'leave' }])).toThrow(refused('not-permitted'));
    expect(() => room.sign('stranger', [{ type: 'leave' }])).toThrow(refused('forged'));
    room.sign('admin', [{ type: 'leave' }]);
    expect(room.rolesOf('admin')).toEqual([]);
  });

  test('cannot grant an account with keys that are not its own', async () => {
    const member = { ...who('new').bundle, boxKey: who('relay').bundle.boxKey };
    await expectForged(TestRoom.staffed(), 'owner', { type: 'grant', member, roles: [] });
  });

  test('completes an invitation once, for whoever signed with its secret, and with its roles', async () => {
    const room = TestRoom.staffed();
    room.ask('moderator', [invitation('invitation', 'share')]);
    const swapped = { ...room.accepted('invitation', 'guest'), member: who('relay').bundle };
    await expectForged(room, 'agent', swapped);
    expect(() => room.sign('agent', [room.accepted('invitation', 'guest', 'edit')])).toThrow(
      refused('not-permitted'),
    );
    const both = [room.accepted('invitation', 'guest'), room.accepted('invitation', 'second')];
    expect(() => room.sign('agent', both)).toThrow(refused('not-permitted'));

    room.sign('agent', [room.accepted('invitation', 'guest', 'share')]);
    expect(room.rolesOf('guest')).toEqual(['access', 'share']);
    expect(() => room.sign('agent', [room.accepted('invitation', 'second')])).toThrow(
      refused('not-permitted'),
    );
  });

  test('cannot grant a key of small order, under which anyone could sign', async () => {
    const neutral = Uint8Array.from({ length: 32 }, (_, at) => Number(at === 0));
    const signature = Uint8Array.of(1, ...neutral, ...new Uint8Array(32));
    const member = { ...who('new').bundle, signingKey: neutral, signature };
    await expectForged(TestRoom.staffed(), 'owner', { type: 'grant', member, roles: [] });
  });

  test('that is forged stops the blocks after it, and leaves those before', async () => {
    const room = TestRoom.staffed();
    const posing = { ...who('relay'), id: who('owner').id };
    const forged = signBlock(posing, {
      room: room.graph.room,
      parents: room.heads,
      changes: [grant('relay')],
    });
    const device = new RoomGraph(room.graph.room);
    await expect(device.add([...room.blocks, forged])).rejects.toEqual(refused('forged'));
    expect(device.heads).toEqual(room.heads);
  });

  test('from a newer version says so, while unknown fields pass', () => {
    const room = TestRoom.staffed();
    const signed = (extra: object) => {
      const body = encode({
        version: 1,
        room: room.graph.room,
        parents: room.heads,
        signer: who('owner').id,
        time: 0,
        changes: [],
        ...extra,
      });
      return { body, signature: sign(who('owner').signing, 'room/block', body) };
    };
    expect(() => readBlock(signed({ version: 2 }))).toThrow(refused('version-mismatch'));
    const block = room.add(readBlock(signed({ colour: 'red' })));
    expect(room.heads).toEqual([block.id]);
  });

  test('that would make too many heads is refused by name', () => {
    const room = TestRoom.staffed();
    const start = room.heads;
    const fork = (at: number) =>
      signBlock(who('owner'), {
        room: room.graph.room,
        parents: start,
        changes: Array(at).fill({ type: 'settings' }),
      });
    room.graph.restore(Array.from({ length: MAX_HEADS }, (_, at) => fork(at)));
    expect(() => room.add(fork(MAX_HEADS))).toThrow(`at most ${MAX_HEADS}`);
  });

  test('with any byte changed is refused with a typed error', async () => {
    const room = TestRoom.staffed();
    const before = [...room.blocks];
    const { signed } = room.ask('admin', [grant('new', 'edit'), link('link')]);
    const device = new RoomGraph(room.graph.room);
    device.restore(before);
    await fc.assert(
      fc.asyncProperty(fc.nat(signed.body.length - 1), fc.integer({ min: 1, max: 255 }), async (at, flip) => {
        const body = signed.body.map((byte, index) => (index === at ? byte ^ flip : byte));
        await expect(async () => device.add([readBlock({ ...signed, body })])).rejects.toThrow(NanoError);
      }),
      { numRuns: 200 },
    );
  });
});
