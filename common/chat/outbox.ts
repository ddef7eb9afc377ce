import * as z from 'zod';
import { KeyedQueue } from '../async/keyed-queue.ts';
import { isTransient, retry } from '../async/retry.ts';
import type { PeerClient } from '../client/peer-client.ts';
import { randomId } from '../crypto/suite.ts';
import { type Id, idSchema, timeSchema } from '../encoding/schemas.ts';
import { hasCode, messageOf } from '../errors.ts';
import { Table } from '../store/table.ts';
import { chatSchema, postCall } from './calls.ts';
import { type Chat, chatKey, OUTBOX_TABLE, type PendingMessage } from './chat.ts';
import type { ChatLog } from './chat-log.ts';
import { contentSchema, kindSchema, messageRefSchema, writeMessage } from './message.ts';

/** Each lost race means that someone else's message got in, so only a dishonest relay uses these up. */
const MAX_RACES = 300;
/** A lost race is over at once. The wait only keeps the losers from meeting again. */
const RACE_DELAY_STEP_MS = 20;
const LONGEST_RACE_DELAY_MS = 200;

const itemSchema = z.object({
  chat: chatSchema,
  key: idSchema,
  time: timeSchema,
  kind: kindSchema,
  target: messageRefSchema.optional(),
  content: contentSchema.optional(),
  failure: z.string().optional(),
  /** Its place among those that wait. A clock may be set back, so `time` does not tell. */
  turn: z.int().optional(),
});
export type OutboxItem = z.infer<typeof itemSchema>;

export type Writing = Pick<PendingMessage, 'kind' | 'target' | 'content'>;

/** Messages that wait to be sent, in order. Each is signed only when it is, with the room as it is then. */
export class Outbox {
  private readonly items: Table<OutboxItem>;
  private readonly flushing = new KeyedQueue();
  private readonly adding = new KeyedQueue();

  constructor(
    private readonly client: PeerClient,
    private readonly logOf: (chat: Chat) => ChatLog,
  ) {
    this.items = new Table(client.cache, OUTBOX_TABLE, itemSchema);
  }

  create(chat: Chat, writing: Writing, key: Id = randomId()): OutboxItem {
    return { ...writing, chat, key, time: Date.now() };
  }

  async add(item: OutboxItem): Promise<void> {
    await this.adding.run('', async () => {
      const turn = item.turn ?? ((await this.of(item.chat)).at(-1)?.turn ?? 0) + 1;
      await this.items.put(`${chatKey(item.chat)}/${item.key}`, { ...item, turn });
    });
    this.client.events.emit('chat.changed', { chat: item.chat });
    if (!item.failure) this.flush(item.chat);
  }

  async remove(chat: Chat, key: Id): Promise<void> {
    await this.items.delete(`${chatKey(chat)}/${key}`);
    this.client.events.emit('chat.changed', { chat });
  }

  async of(chat?: Chat): Promise<OutboxItem[]> {
    const items = await this.items.values({ prefix: chat && `${chatKey(chat)}/` });
    return items.sort((one, other) => (one.turn ?? 0) - (other.turn ?? 0));
  }

  async flushAll(): Promise<void> {
    const chats = new Map((await this.of()).map(({ chat }) => [chatKey(chat), chat]));
    for (const chat of chats.values()) this.flush(chat);
  }

  /** Resolves once the relay has the message, exactly once however often this is called for it. */
  deliver(item: OutboxItem): Promise<void> {
    const log = this.logOf(item.chat);
    return retry(() => this.post(log, item), {
      attempts: MAX_RACES,
      shouldRetry: (error) => hasCode(error, 'conflict', 'stale'),
      onRetry: () => (log.current = false),
      delay: (races) => Math.random() * Math.min(LONGEST_RACE_DELAY_MS, (races + 1) * RACE_DELAY_STEP_MS),
    });
  }

  private flush(chat: Chat): void {
    const sendAll = async (): Promise<void> => {
      for (const item of await this.of(chat)) {
        if (item.failure) continue;
        try {
          // No event follows a call that timed out on a connection that stays up.
          await retry(() => this.deliver(item), { shouldRetry: (error) => hasCode(error, 'timeout') });
          await this.remove(chat, item.key);
        } catch (error) {
          if (isTransient(error) || hasCode(error, 'not-signed-in', 'session-ended')) return;
          await this.add({ ...item, failure: messageOf(error) });
        }
      }
    };
    this.flushing.run(chatKey(chat), sendAll).catch(this.client.platform.report);
  }

  private async post(log: ChatLog, { chat, key, time, kind, target, content }: OutboxItem): Promise<void> {
    const tip = await log.tip();
    const { key: secret, heads, epoch } = await log.parties.sending();
    const place = {
      conversation: log.parties.conversation,
      index: tip ? tip.index + 1 : 0,
      previous: tip?.id,
    };
    const draft = { ...place, key, time, heads, epoch, kind, target };
    const message = writeMessage(await this.client.identity(), draft, secret, content);
    const { repeated } = await this.client.connection.call(postCall, { chat, message });
    await (repeated ? log.catchUp() : log.receive(message));
  }
}
