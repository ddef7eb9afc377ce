import type { Chat, ShownMessage } from '../../common/chat/chat.ts';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { writeMessage } from '../../common/chat/message.ts';
import { randomId } from '../../common/crypto/suite.ts';
import type { Stack } from './stack.ts';

export const NOW = { now: true };

export async function shownMessages(client: PeerClient, chat: Chat, from = 0) {
  const { rows } = await client.chat.timeline(chat, from);
  return rows.filter((row): row is ShownMessage => row.type === 'message');
}

/** Each row's text, or what stands in its place. */
export async function shownTexts(client: PeerClient, chat: Chat, from = 0) {
  const { rows } = await client.chat.timeline(chat, from);
  return rows.map((row) => {
    if (row.type === 'gap') return `(${row.count} missing)`;
    const text = row.content?.text ?? `(${row.problem ?? 'deleted'})`;
    return row.displaced ? `${text} (displaced)` : text;
  });
}

/**
 * Fills an empty room's chat with "Message 0" and so on, straight into the relay's store. To be quick, only the
 * last `signed` are real; the others would show as missing if anyone fetched them.
 */
export async function fillChat({ relay, owner, room }: Stack, count: number, signed = count) {
  const { chat, store } = relay.relay;
  const identity = await owner.client.identity();
  const { heads, epoch, key: secret } = await owner.client.rooms.postingState(room);
  const draft = { conversation: room, time: Date.now(), heads, epoch, kind: 'post' as const };
  const filler = writeMessage(identity, { ...draft, index: 0, key: randomId() }, secret, { text: 'Filler' });
  const writes = [];
  let end = await chat.chains.end(room);
  for (let index = 0; index < count; index++) {
    const place = { index, previous: end.last };
    const message =
      index < count - signed
        ? { ...filler, header: { ...filler.header, ...place } }
        : writeMessage(identity, { ...draft, ...place, key: randomId() }, secret, {
            text: `Message ${index}`,
          });
    const [added, after] = await chat.chains.appending(end, message, false);
    writes.push(...(index === count - 1 ? added : added.slice(0, 1)));
    end = after;
  }
  await store.write(writes);
}
