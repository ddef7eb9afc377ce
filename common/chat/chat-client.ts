import * as z from 'zod';
import { isTransient } from '../async/retry.ts';
import type { PeerClient } from '../client/peer-client.ts';
import type { Id } from '../encoding/schemas.ts';
import { hasCode } from '../errors.ts';
import { Table } from '../store/table.ts';
import { markReadCall, postedNotice } from './calls.ts';
import {
  type Chat,
  chatKey,
  type ChatSummary,
  type Content,
  DRAFTS_TABLE,
  type MessageRef,
  type Timeline,
} from './chat.ts';
import { ChatLog } from './chat-log.ts';
import { checkContent, type Message } from './message.ts';
import { Outbox, type Writing } from './outbox.ts';
import { Summaries } from './summaries.ts';

export interface PlainMessage {
  index: number;
  author: Id;
  time: number;
  text: string;
}

export type ChatEvents = {
  'chat.changed': { chat: Chat };
  'chat.summaries': undefined;
  /** Someone else has posted. */
  'chat.arrived': PlainMessage & { chat: Chat };
};

export interface SendOptions {
  /** Wait for the relay, and fail instead of leaving the message in the outbox. */
  now?: boolean;
  /** A random id. Sending again with the same one adds no second message. */
  key?: Id;
}

/** Rooms' chats and dialogues. */
export class ChatClient {
  private readonly logs = new Map<string, ChatLog>();
  private readonly outbox: Outbox;
  private readonly unread: Summaries;
  private readonly drafts: Table<string>;

  constructor(private readonly client: PeerClient) {
    this.outbox = new Outbox(client, (chat) => this.logOf(chat));
    this.unread = new Summaries(client, (summaries) => this.inBackground(this.healRelay(summaries)));
    this.drafts = new Table(client.cache, DRAFTS_TABLE, z.string());
    client.connection.handlers.on(postedNotice, ({ chat, message }) =>
      this.inBackground(this.receive(chat, message)),
    );
    client.connection.events.on('state', () => this.expire());
    client.connection.events.on('online', () => {
      for (const log of this.logs.values()) this.inBackground(log.tip());
      this.inBackground(this.outbox.flushAll());
    });
    client.events.on('session.began', () => this.logs.clear());
    client.events.on('session.ended', () => this.logs.clear());
    client.events.on('rooms.changed', () => {
      this.unread.expire();
      this.inBackground(this.outbox.flushAll()); // Posts wait for a room's new key.
    });
  }

  /** From the index `from` to the end. Without it, the last page. */
  async timeline(chat: Chat, from?: number): Promise<Timeline> {
    // Read first, so that a message sent meanwhile is in both, and never in neither.
    const waiting = await this.outbox.of(chat);
    const timeline = await this.logOf(chat).timeline(from);
    const sent = new Set(timeline.rows.map((row) => row.type === 'message' && row.key));
    return { ...timeline, pending: waiting.filter(({ key }) => !sent.has(key)) };
  }

  async send(chat: Chat, content: Content, options?: SendOptions): Promise<void> {
    checkContent(content);
    await this.write(chat, { kind: 'post', content }, options);
  }

  async edit(chat: Chat, { index, id }: MessageRef, text: string, options?: SendOptions): Promise<void> {
    checkContent({ text });
    await this.write(chat, { kind: 'edit', target: { index, id }, content: { text } }, options);
  }

  delete(chat: Chat, { index, id }: MessageRef, options?: SendOptions): Promise<void> {
    return this.write(chat, { kind: 'delete', target: { index, id } }, options);
  }

  /** Tries a failed message again. */
  async resend(chat: Chat, key: Id): Promise<void> {
    const item = (await this.outbox.of(chat)).find((candidate) => candidate.key === key);
    if (item) await this.outbox.add({ ...item, failure: undefined });
  }

  discard(chat: Chat, key: Id): Promise<void> {
    return this.outbox.remove(chat, key);
  }

  summaries(): Promise<ChatSummary[]> {
    return this.unread.all();
  }

  /** Marks the messages before the index `read`, on all the account's devices. */
  async markRead(chat: Chat, read: number): Promise<void> {
    await this.client.connection.call(markReadCall, { chat, read });
  }

  async dialogues(): Promise<Id[]> {
    return (await this.summaries()).flatMap(({ chat }) => (chat.kind === 'dialogue' ? [chat.id] : []));
  }

  /** What this device holds of a chat, for searching. */
  async cachedMessages(chat: Chat): Promise<PlainMessage[]> {
    const log = this.logOf(chat);
    const position = await log.held.position();
    const rows = position ? await log.rowsSince(0, position.tip) : [];
    return rows.flatMap((row) => {
      if (row.type !== 'message' || !row.content) return [];
      return [{ index: row.index, author: row.author, time: row.time, text: row.content.text }];
    });
  }

  /** For a removal or a leaving: nothing after this message is accepted from that person. */
  async lastMessageOf(room: Id): Promise<Id | undefined> {
    const log = this.logOf({ kind: 'room', id: room });
    await log.catchUp().catch((error: unknown) => {
      // A relay that stalls must not hold up a removal. But one that was gone for a moment would take it, and
      // the last messages, which this device has not seen yet, would count as late.
      if (hasCode(error, 'relay-offline', 'device-offline')) throw error;
    });
    return (await log.held.position())?.tip?.id;
  }

  /** Drops what this device holds of a room that the account is no longer in. */
  async forget(room: Id): Promise<void> {
    const chat: Chat = { kind: 'room', id: room };
    await this.logOf(chat).held.clear();
    this.logs.delete(chatKey(chat));
    await this.saveDraft(chat, '');
    for (const { key } of await this.outbox.of(chat)) await this.discard(chat, key);
  }

  async draft(chat: Chat): Promise<string> {
    return (await this.drafts.get(chatKey(chat))) ?? '';
  }

  saveDraft(chat: Chat, text: string): Promise<void> {
    return text ? this.drafts.put(chatKey(chat), text) : this.drafts.delete(chatKey(chat));
  }

  private write(chat: Chat, writing: Writing, { now, key }: SendOptions = {}): Promise<void> {
    const item = this.outbox.create(chat, writing, key);
    return now ? this.outbox.deliver(item) : this.outbox.add(item);
  }

  private async receive(chat: Chat, message: Message): Promise<void> {
    const examined = await this.logOf(chat).receive(message);
    this.client.events.emit('chat.changed', { chat });
    const { author, index, kind, time } = message.header;
    if (!examined || author === this.client.principal.id) return;
    await this.unread.count(chat, message.header);
    const text = kind === 'post' ? examined.content?.text : undefined;
    if (text !== undefined) this.client.events.emit('chat.arrived', { chat, index, author, time, text });
  }

  /** Catching up hands back what the relay has lost, before anyone posts in its place. */
  private async healRelay(summaries: ChatSummary[]): Promise<void> {
    for (const { chat, length } of summaries) {
      const log = this.logOf(chat);
      if (length <= ((await log.held.position())?.tip?.index ?? -1)) await log.catchUp();
    }
  }

  private logOf({ kind, id }: Chat): ChatLog {
    const log = this.logs.get(chatKey({ kind, id })) ?? new ChatLog(this.client, { kind, id });
    this.logs.set(chatKey(log.chat), log);
    return log;
  }

  private expire(): void {
    this.unread.expire();
    for (const log of this.logs.values()) log.current = false;
  }

  private inBackground(work: Promise<unknown>): void {
    work.catch((error: unknown) => {
      const connected = this.client.connection.state.status === 'online';
      const isOut = hasCode(error, 'not-permitted', 'not-found');
      if (connected && !isOut && !isTransient(error)) this.client.platform.report(error);
    });
  }
}
