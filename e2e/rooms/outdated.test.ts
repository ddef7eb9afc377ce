import { afterAll, expect, test } from 'vitest';
import { statusNotice } from '../../common/rooms/messages.ts';
import { signInDevice } from '../support/accounts.ts';
import { DROP } from '../support/dishonest-relay.ts';
import { addMember } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { startDishonestStack } from '../support/stack.ts';

const scratch = new Scratch();
afterAll(() => scratch.dispose());

test('a device that has not yet heard of a change still takes it back', async () => {
  const stack = await startDishonestStack(scratch);
  const { room, owner, relay, dishonest } = stack;
  const ben = await addMember(stack, 'ben');
  await owner.client.rooms.update(room, { links: false });
  const other = await signInDevice(scratch, relay, owner);
  const atRelay = async () => (await relay.relay.rooms.stateOf(room))!;
  dishonest.intercept(({ name }) => name === statusNotice.name && DROP);

  await other.rooms.changeRoles(room, ben.id, { add: ['edit'] });
  await owner.client.rooms.changeRoles(room, ben.id, { drop: ['edit'] });
  expect((await atRelay()).rankOf(ben.id).roles).toEqual(['access']);

  await other.rooms.update(room, { links: true });
  await owner.client.rooms.update(room, { links: false });
  expect((await atRelay()).settings.links).toBe(false);
});
