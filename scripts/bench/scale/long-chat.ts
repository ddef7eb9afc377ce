import { signInDevice } from '../../../e2e/support/accounts.ts';
import { fillChat, NOW } from '../../../e2e/support/chat.ts';
import { addRoom } from '../../../e2e/support/rooms.ts';
import { startStack } from '../../../e2e/support/stack.ts';
import { GROWTH, inTurn, ratioAtMost, type Row, seconds } from '../harness/row.ts';

/** More than opening a chat reads. */
const SIGNED_MESSAGES = 200;

export const longChat: Row = {
  name: 'long-chat',
  async *measure(bench) {
    const { scratch, quick } = bench;
    const stack = await startStack(scratch);
    const large = quick ? 5000 : 50_000;
    const filled = async (count: number): Promise<() => Promise<number>> => {
      const chat = { kind: 'room', id: await addRoom(stack, []) } as const;
      await fillChat({ ...stack, room: chat.id }, count, SIGNED_MESSAGES);
      return async () => {
        const device = await signInDevice(scratch, stack.relay, stack.owner);
        return seconds(async () => {
          const { rows } = await device.chat.timeline(chat);
          if (!rows.every((row) => row.type === 'message' && row.content))
            throw new Error('Messages are missing.');
          await device.chat.send(chat, { text: 'One more' }, NOW);
        }).finally(() => device.close());
      };
    };
    const { values, ours } = await inTurn(bench, {
      values: await filled(large / GROWTH),
      ours: await filled(large),
    });
    yield {
      work: `On a new device, open a chat of ${large} messages and post`,
      unit: 's',
      ours,
      peer: { name: `${large / GROWTH} messages`, values },
      target: ratioAtMost(GROWTH),
    };
  },
};
