import { expect, test, vi } from 'vitest';
import { detach, grant, link, remove, revoke, TestRoom, who } from '../../../e2e/support/room-graph.ts';
import { sealTo } from '../../crypto/box.ts';
import { sign } from '../../crypto/signature.ts';
import { randomSecret } from '../../crypto/suite.ts';
import type { Change } from '../graph/changes.ts';
import { freshnessOf, holdersOf, keysForNewcomers, keyUpkeep, newEpoch } from './epochs.ts';
import { Keyring } from './keyring.ts';

const SOON = Date.now() + 3_600_000;

async function keyedRoom() {
  const room = new TestRoom(await newEpoch([who('owner').bundle]));
  const keyring = (name: string) => new Keyring(who(name), room.state.ledger);
  const enter = async (changes: Change[], parents = room.heads) => {
    const keys = await keysForNewcomers(room.graph.stateAt(parents), keyring('owner'), changes);
    return room.sign('owner', [...changes, ...keys], parents);
  };
  const tend = async (name: string, parents = room.heads) =>
    room.sign(name, await keyUpkeep(room.graph.stateAt(parents), keyring(name)), parents);
  await enter([room.attach('agent'), { type: 'settings', links: true }, grant('ann'), grant('ben')]);
  await enter([link('whole', 'room', SOON), link('folder')]);
  return { room, keyring, enter, tend };
}

test('members, whole-room links and the agent hold the key, and a folder’s link does not', async () => {
  const { room, keyring } = await keyedRoom();
  expect(holdersOf(room.state)).toEqual(
    new Set(['owner', 'agent', 'ann', 'ben', 'whole'].map((name) => who(name).id)),
  );
  expect(keyring('folder').find(room.state.epoch)).toBeUndefined();
  expect(await keyUpkeep(room.state, keyring('agent'))).toEqual([]);
});

test.each([
  ['a removal', 'owner', remove('ann'), 'exposed'],
  ['a revoked whole-room link', 'owner', revoke('whole'), 'exposed'],
  ['a detached agent', 'owner', detach('agent'), 'exposed'],
  ['a revoked folder link', 'owner', revoke('folder'), 'fresh'],
  ['a leaving', 'ann', { type: 'leave' } as const, 'due'],
])('after %s the key is judged rightly', async (_, signer, change, freshness) => {
  const { room, tend } = await keyedRoom();
  room.sign(signer, [change]);
  expect(freshnessOf(room.state)).toBe(freshness);
  await tend('owner');
  expect(freshnessOf(room.state)).toBe('fresh');
});

test('an expired link makes a new key due, and a removed member cannot pass for one who left', async () => {
  const { room } = await keyedRoom();
  expect(freshnessOf(room.state, SOON)).toBe('due');
  const fork = room.heads;
  room.sign('owner', [remove('ann')]);
  room.sign('ann', [{ type: 'leave' }], fork);
  expect(freshnessOf(room.state)).toBe('exposed');
});

test('two removals at once leave a stale key, and the next epoch opens both for a newcomer', async () => {
  const { room, keyring, enter, tend } = await keyedRoom();
  const fork = room.heads;
  const withoutAnn = await tend('owner', [room.sign('owner', [remove('ann')], fork).id]);
  const withoutBen = await tend('agent', [room.sign('owner', [remove('ben')], fork).id]);
  expect(freshnessOf(room.state)).toBe('exposed');

  const merged = await tend('agent');
  await enter([grant('newcomer')]);
  const epochs = [room.graph.room, withoutAnn.id, withoutBen.id, merged.id];
  const opened = (name: string) => epochs.map((epoch) => keyring(name).find(epoch) !== undefined);
  expect(opened('newcomer')).toEqual([true, true, true, true]);
  expect(opened('ann')).toEqual([true, false, true, false]);
  expect(await keyUpkeep(room.state, keyring('owner'))).toEqual([]);
});

test('someone invited beside a new epoch is handed that key afterwards', async () => {
  const { room, keyring, enter, tend } = await keyedRoom();
  const fork = room.heads;
  await enter([grant('newcomer')], fork);
  await tend('agent', [room.sign('owner', [remove('ann')], fork).id]);
  expect(() => keyring('newcomer').require(room.state.epoch)).toThrow('Waiting');
  await tend('agent');
  expect(keyring('newcomer').require(room.state.epoch)).toEqual(keyring('ben').require(room.state.epoch));
});

test('a key that the epoch does not commit to is refused', async () => {
  const { room, keyring } = await keyedRoom();
  const { epoch } = room.state;
  const { commitment } = room.state.ledger.epochs.get(epoch)!.change;
  const box = sealTo(who('newcomer').bundle.boxKey, 'room/epoch-key', commitment, randomSecret());
  room.sign('owner', [grant('newcomer')]);
  room.sign('agent', [{ type: 'keys', epoch, boxes: [[who('newcomer').id, box]] }]);
  expect(() => keyring('newcomer').require(epoch)).toThrow(expect.objectContaining({ code: 'forged' }));
});

test('a device whose clock is behind does not let in a link that another has seen expire', async () => {
  const { room, keyring, tend } = await keyedRoom();
  const clock = vi.spyOn(Date, 'now').mockReturnValue(SOON);
  await tend('agent').finally(() => clock.mockRestore());
  expect(holdersOf(room.state).has(who('whole').id)).toBe(false);
  expect(await keyUpkeep(room.state, keyring('owner'))).toEqual([]);
});

test('a member with an unusable key does not block the next epoch', async () => {
  const { room, keyring, enter, tend } = await keyedRoom();
  const { signature: _, ...fields } = { ...who('odd').bundle, boxKey: new Uint8Array(32) };
  const member = { ...fields, signature: sign(who('odd').signing, 'identity/bundle', fields) };
  await enter([{ type: 'grant', member, roles: [] }, remove('ann')]);
  const { id } = await tend('agent');
  expect([keyring('ben').find(id)?.length, freshnessOf(room.state)]).toEqual([32, 'fresh']);
});
