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

function forked() {
  const room = TestRoom.staffed();
  return { room, fork: room.heads };
}

const statusOf = (room: TestRoom, name: string, now?: number) => room.state.linkStatus(who(name).id, now);

describe('between concurrent blocks', () => {
  test('a removal beats a promotion, and a later invitation starts afresh', () => {
    const { room, fork } = forked();
    room.sign('owner', [give('editor', 'admin')], fork);
    room.ask('moderator', [remove('editor')], fork);
    expect(room.rolesOf('editor')).toEqual([]);
    room.ask('moderator', [grant('editor')]);
    expect(room.rolesOf('editor')).toEqual(['access']);
  });

  test('changes to different things both stand', () => {
    const { room, fork } = forked();
    room.sign('owner', [take('editor', 'edit'), grant('one')], fork);
    room.ask('admin', [give('editor', 'share'), grant('two')], fork);
    expect(['editor', 'one', 'two'].map((name) => room.rolesOf(name))).toEqual([
      ['access', 'share'],
      ['access'],
      ['access'],
    ]);
  });

  test('what a removed admin gave meanwhile falls, with all that rests on it', () => {
    const { room, fork } = forked();
    room.ask('admin', [grant('earlier')], fork);
    const later = room.heads;
    room.ask('admin', [grant('deputy', 'moderator', 'share')]);
    room.ask('deputy', [grant('friend'), link('link')]);
    room.sign('owner', [remove('admin')], later);
    expect(['earlier', 'deputy', 'friend'].map((name) => room.state.isMember(who(name).id))).toEqual([
      true,
      false,
      false,
    ]);
    expect(statusOf(room, 'link')).toBe('revoked');
  });

  test('leaving on old parents undoes nothing that the leaver did for others', () => {
    const { room, fork } = forked();
    room.ask('moderator', [grant('friend')]);
    room.sign('moderator', [{ type: 'leave' }], fork);
    expect([room.rolesOf('moderator'), room.rolesOf('friend')]).toEqual([[], ['access']]);
  });

  test('a detached agent’s blocks grant nothing, while their removals stand', () => {
    const { room, fork } = forked();
    room.sign('owner', [detach('agent')], fork);
    room.ask('admin', [grant('friend'), remove('reader'), link('link')], fork);
    room.sign('agent', [{ type: 'epoch', commitment: new Uint8Array(32), boxes: [], wraps: [] }], fork);
    expect([room.rolesOf('friend'), room.rolesOf('reader'), statusOf(room, 'link')]).toEqual([
      [],
      [],
      'revoked',
    ]);
    expect(room.state.epoch).toBe(room.graph.room);

    room.sign('owner', [room.attach('agent')]);
    expect(room.rolesOf('friend')).toEqual([]);
  });

  test('roles of a fallen membership do not come back with a new one', () => {
    const { room, fork } = forked();
    room.ask('admin', [grant('friend')], fork);
    room.sign('owner', [give('friend', 'admin')]);
    room.sign('owner', [remove('admin')], fork);
    room.ask('moderator', [grant('friend')]);
    expect(room.rolesOf('friend')).toEqual(['access']);
  });

  test('links off and message board on win', () => {
    const { room, fork } = forked();
    room.sign('owner', [{ type: 'settings', links: false, board: true }], fork);
    room.ask('admin', [{ type: 'settings', links: true, board: false }], fork);
    expect(room.state.settings).toEqual({ links: false, board: true });
    expect(['reader', 'moderator'].map((name) => room.state.mayPost(who(name).id))).toEqual([false, true]);
  });

  test('two different agents leave the room with none', () => {
    const room = new TestRoom();
    const fork = room.heads;
    for (const agent of ['one', 'two']) room.sign('owner', [room.attach(agent)], fork);
    expect(room.state.agent).toBeUndefined();
  });

  test.each([
    ['the same account', 'one', [true, false]],
    ['two accounts', 'two', [false, false]],
  ])('an invitation used twice for %s', (_, second, members) => {
    const room = TestRoom.staffed();
    room.sign('owner', [invitation('invitation')]);
    const fork = room.heads;
    room.sign('owner', [room.accepted('invitation', 'one')], fork);
    room.sign('agent', [room.accepted('invitation', second)], fork);
    expect(['one', 'two'].map((name) => room.state.isMember(who(name).id))).toEqual(members);
  });

  test('a revocation beats the use of an invitation', () => {
    const room = TestRoom.staffed();
    room.sign('owner', [invitation('invitation')]);
    const fork = room.heads;
    room.sign('owner', [revoke('invitation')], fork);
    room.sign('agent', [room.accepted('invitation', 'guest')], fork);
    expect(room.rolesOf('guest')).toEqual([]);
  });
});

describe('a link ends for good', () => {
  test.each([
    ['with its maker', remove('admin'), grant('admin', 'share', 'edit')],
    ['with its maker’s right to share', take('admin', 'share'), give('admin', 'share')],
    ['with its maker’s right to edit, if it uploads', take('admin', 'edit'), give('admin', 'edit')],
    [
      'when links are switched off',
      { type: 'settings', links: false } as const,
      { type: 'settings', links: true } as const,
    ],
  ])('%s', (_, ending, undoing) => {
    const room = TestRoom.staffed();
    const { id } = room.ask('admin', [link('link', 'upload')]);
    room.sign('owner', [ending]);
    room.sign('owner', [undoing]);
    expect(statusOf(room, 'link')).toBe('revoked');
    expect(room.graph.stateAt([id]).linkStatus(who('link').id)).toBe('open');
  });

  test('at its expiry', () => {
    const room = TestRoom.staffed();
    room.ask('sharer', [link('link', 'room', 1000)]);
    expect([statusOf(room, 'link', 999), statusOf(room, 'link', 1000)]).toEqual(['open', 'expired']);
  });
});
