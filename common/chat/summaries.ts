import { isTransient } from '../async/retry.ts';
import type { PeerClient } from '../client/peer-client.ts';
import { Table } from '../store/table.ts';
import { MAX_LISTED_CHATS, readNotice, summariesCall, summarySchema } from './calls.ts';
import { type Chat, chatKey, type ChatSummary } from './chat.ts';
import type { Header } from './message.ts';

/** The length and unread count of each of the account's chats, asked for once and then kept up from notices. */
export class Summaries {
  private readonly saved: Table<ChatSummary>;
  private asking?: Promise<void>;

  constructor(
    private readonly client: PeerClient,
    private readonly onAsked: (summaries: ChatSummary[]) => void,
  ) {
    this.saved = new Table(client.cache, 'chat.summaries', summarySchema);
    client.connection.handlers.on(readNotice, (summary) => this.set(summary));
  }

  async all(): Promise<ChatSummary[]> {
    if (this.client.principal.kind !== 'account') return [];
    await (this.asking ??= this.ask()).catch((error: unknown) => {
      this.expire();
      if (!isTransient(error)) throw error;
    });
    return this.saved.values();
  }

  /** Makes the next `all` ask the relay. */
  expire(): void {
    this.asking = undefined;
  }

  /** Someone else's message. For the account's own, the relay sends the whole summary. */
  async count(chat: Chat, { index, kind }: Header): Promise<void> {
    const summary = (await this.saved.get(chatKey(chat))) ?? { chat, length: 0, read: 0, unread: 0 };
    if (index < summary.length) return;
    await this.set({ ...summary, length: index + 1, unread: summary.unread + (kind === 'post' ? 1 : 0) });
  }

  private async set(summary: ChatSummary): Promise<void> {
    await this.client.cache.write([this.saved.putting(chatKey(summary.chat), summary)], { durable: false });
    this.client.events.emit('chat.summaries');
  }

  private async ask(): Promise<void> {
    const rooms = (await this.client.rooms.list()).map(({ id }) => id).slice(0, MAX_LISTED_CHATS);
    const { summaries } = await this.client.connection.call(summariesCall, { rooms });
    const outdated = (await this.saved.entries()).map(([key]) => this.saved.deleting(key));
    const fresh = summaries.map((summary) => this.saved.putting(chatKey(summary.chat), summary));
    await this.client.cache.write([...outdated, ...fresh], { durable: false });
    this.onAsked(summaries);
  }
}
