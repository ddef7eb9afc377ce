import * as z from 'zod';
import { type Message, messageId, messageSchema } from '../../common/chat/message.ts';
import { MAX_FRAME_BYTES } from '../../common/connection/messages.ts';
import { encode } from '../../common/encoding/cbor.ts';
import { countSchema, type Id, idSchema } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Store, StoreWrite } from '../../common/store/store.ts';
import { sortableNumber, Table } from '../../common/store/table.ts';

const MAX_PAGE_BYTES = MAX_FRAME_BYTES * 0.75;
const MAX_EDITS = 1000;
/** About what the keys and the index of a message take. */
const RECORD_BYTES = 256;

type Growth = Map<Id, number>;

const linkSchema = z.object({
  message: messageSchema,
  /** How many messages up to this one are posts, for unread counts. */
  posts: countSchema,
  /** Indexes of this post's edits, whose bodies go with its own. */
  edits: z.array(countSchema).optional(),
});
type Link = z.infer<typeof linkSchema>;

const endSchema = z.object({ length: countSchema, posts: countSchema, last: idSchema.optional() });
export type ChainEnd = z.infer<typeof endSchema>;

/** Every conversation's chain of messages. Callers order the writes to one conversation. */
export class Chains {
  private readonly links: Table<Link>;
  private readonly ends: Table<ChainEnd>;
  private readonly keys: Table<number>;

  constructor(store: Store) {
    this.links = new Table(store, 'chat.messages', linkSchema);
    this.ends = new Table(store, 'chat.ends', endSchema);
    this.keys = new Table(store, 'chat.keys', countSchema);
  }

  async end(conversation: Id): Promise<ChainEnd> {
    return (await this.ends.get(conversation)) ?? { length: 0, posts: 0 };
  }

  async postsBefore(conversation: Id, index: number): Promise<number> {
    return index === 0 ? 0 : ((await this.links.get(keyOf(conversation, index - 1)))?.posts ?? 0);
  }

  async has({ header }: Message): Promise<boolean> {
    return (await this.keys.get(`${header.conversation}/${header.author}/${header.key}`)) !== undefined;
  }

  async page(conversation: Id, from: number, before: number, limit: number): Promise<Message[]> {
    const range = { prefix: `${conversation}/`, before: keyOf(conversation, before), reverse: true };
    const newestFirst = await this.links.values({
      ...range,
      limit: Math.max(0, Math.min(limit, before - from)),
    });
    let bytes = 0;
    const fitting = newestFirst.filter(({ message }) => (bytes += encode(message).length) <= MAX_PAGE_BYTES);
    return fitting.map(({ message }) => message).reverse();
  }

  /** The writes that add a message after `end`, the end after them, and by how much each author's bytes grow. */
  async appending(
    end: ChainEnd,
    message: Message,
    mayModerate: boolean,
  ): Promise<[StoreWrite[], ChainEnd, Growth]> {
    const { conversation, index, previous, author, key, kind } = message.header;
    if (index !== end.length || previous !== end.last) {
      throw new NanoError('conflict', 'Others keep posting first. Try again.');
    }
    const posts = end.posts + (kind === 'post' ? 1 : 0);
    const after = { length: index + 1, posts, last: messageId(message.header) };
    const growth: Growth = new Map([[author, encode(message).length + RECORD_BYTES]]);
    const writes = [
      ...(kind === 'post' ? [] : await this.amending(message, mayModerate, growth)),
      this.links.putting(keyOf(conversation, index), { message, posts }),
      this.keys.putting(`${conversation}/${author}/${key}`, index),
      this.ends.putting(conversation, after),
    ];
    return [writes, after, growth];
  }

  async clear(conversation: Id): Promise<void> {
    for (const table of [this.links, this.keys, this.ends]) await table.clear(conversation);
  }

  private async amending({ header }: Message, mayModerate: boolean, growth: Growth): Promise<StoreWrite[]> {
    const { conversation, target, author, kind, index } = header;
    const post = target && (await this.links.get(keyOf(conversation, target.index)));
    if (post?.message.header.kind !== 'post' || messageId(post.message.header) !== target?.id) {
      throw new NanoError('not-found', 'There is no such message.');
    }
    if (post.message.header.author !== author && !(kind === 'delete' && mayModerate)) {
      throw new NanoError('not-permitted', `You may ${kind} only your own messages.`);
    }
    const { edits = [] } = post;
    if (kind === 'delete') return this.erasing(conversation, [target.index, ...edits], growth);
    if (edits.length >= MAX_EDITS) {
      throw new NanoError('limit-exceeded', `A message can be edited ${MAX_EDITS} times at most.`);
    }
    return [this.links.putting(keyOf(conversation, target.index), { ...post, edits: [...edits, index] })];
  }

  private async erasing(conversation: Id, indexes: number[], growth: Growth): Promise<StoreWrite[]> {
    const writes: StoreWrite[] = [];
    for (const key of indexes.map((index) => keyOf(conversation, index))) {
      const link = await this.links.get(key);
      if (!link?.message.body) continue;
      const { header, body } = link.message;
      growth.set(header.author, (growth.get(header.author) ?? 0) - body.length);
      writes.push(this.links.putting(key, { ...link, message: { ...link.message, body: undefined } }));
    }
    return writes;
  }
}

function keyOf(conversation: Id, index: number): string {
  return `${conversation}/${sortableNumber(index)}`;
}
