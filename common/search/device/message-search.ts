import type { PeerClient } from '../../client/peer-client.ts';
import { planQuery } from '../query/plan.ts';
import type { Query } from '../query/query.ts';
import type { MessageHit } from '../results.ts';
import type { Language } from '../words/forms.ts';
import { MemoryIndex } from './memory-index.ts';

type Chat = MessageHit['chat'];
type Message = Omit<MessageHit, 'snippet' | 'roomName'> & { text: string };

const EVERY_CHAT = 'chat';
/** How far back each chat is fetched, unless all of it is asked for. What the device holds beyond that is searched too. */
const FETCHED_MESSAGES = 2000;

/** Searches the chat messages that this device holds. */
export class MessageSearch {
  private readonly index: MemoryIndex<Message>;
  /** By chat, until it changes. */
  private readonly loaded = new Map<string, Promise<Message[]>>();
  /** By chat: the first of the messages that have been fetched. */
  private readonly fetchedFrom = new Map<string, number>();
  private indexed: Message[][] = [];

  constructor(
    private readonly client: PeerClient,
    private readonly languages: readonly Language[],
    private readonly recentCount = FETCHED_MESSAGES,
  ) {
    this.index = new MemoryIndex(languages);
  }

  noteChange(chat: Chat): void {
    this.loaded.delete(labelOf(chat));
  }

  /** `chats` are all that the user may read now. With `only`, one of them is searched. */
  async search(
    chats: Chat[],
    only: Chat | undefined,
    query: Query,
    { limit, allMessages }: { limit: number; allMessages: boolean },
  ): Promise<{ hits: MessageHit[]; total: number; hasOlder: boolean }> {
    const searched = only ? chats.filter(({ id }) => id === only.id) : chats;
    await Promise.all(searched.map((chat) => this.fetch(chat, allMessages)));
    const hasOlder = (await Promise.all(searched.map((chat) => this.hasOlder(chat)))).includes(true);
    await this.update(await Promise.all(chats.map((chat) => this.messagesOf(chat))));
    const scope = only ? labelOf(only) : EVERY_CHAT;
    const { hits, total } = this.index.search(query, planQuery(query, this.languages), scope, limit);
    return {
      hits: hits.map(([{ text, ...message }, { reason, snippet }]) => ({
        ...message,
        snippet: reason === 'filter' ? { text: text.slice(0, 200).toWellFormed(), marks: [] } : snippet,
      })),
      total,
      hasOlder,
    };
  }

  private async hasOlder(chat: Chat): Promise<boolean> {
    if (this.fetchedFrom.get(labelOf(chat)) === 0) return false;
    const [oldest] = await this.messagesOf(chat);
    return oldest !== undefined && oldest.index > 0;
  }

  private async fetch(chat: Chat, all: boolean): Promise<void> {
    const reached = this.fetchedFrom.get(labelOf(chat));
    const isEnough = all ? reached === 0 : reached !== undefined;
    if (isEnough || this.client.connection.state.status === 'offline') return;
    try {
      let timeline = await this.client.chat.timeline(chat);
      const wanted = all ? 0 : Math.max(0, timeline.length - this.recentCount);
      if (timeline.from > wanted) timeline = await this.client.chat.timeline(chat, wanted);
      this.fetchedFrom.set(labelOf(chat), timeline.from);
      this.noteChange(chat);
    } catch {
      // The chat's own page says what is wrong with it. What the device holds is still searched.
    }
  }

  private async update(chats: Message[][]): Promise<void> {
    if (chats.length === this.indexed.length && chats.every((messages, at) => messages === this.indexed[at]))
      return;
    const keyed = chats
      .flat()
      .map((message) => [`${labelOf(message.chat)} ${message.index} ${message.text}`, message] as const);
    // Among equal matches the earlier document wins, so the newest messages go first.
    keyed.sort(([, one], [, other]) => other.time - one.time);
    await this.index.update(new Map(keyed), ({ chat, text }, id) => ({
      id,
      name: '',
      text,
      labels: [EVERY_CHAT, labelOf(chat)],
    }));
    this.indexed = chats;
  }

  private messagesOf(chat: Chat): Promise<Message[]> {
    let messages = this.loaded.get(labelOf(chat));
    if (!messages) {
      messages = this.client.chat.cachedMessages(chat).then(
        (cached) => cached.map((message) => ({ ...message, chat })),
        () => (this.noteChange(chat), []),
      );
      this.loaded.set(labelOf(chat), messages);
    }
    return messages;
  }
}

function labelOf({ kind, id }: Chat): string {
  return `${kind}:${id}`;
}
