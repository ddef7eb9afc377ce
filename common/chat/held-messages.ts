import * as z from 'zod';
import { timeSchema } from '../encoding/schemas.ts';
import type { Store, StoreWrite } from '../store/store.ts';
import { sortableNumber, Table } from '../store/table.ts';
import { type Chat, chatKey, type MessageRef } from './chat.ts';
import { type Examined, examinedSchema } from './examine.ts';
import { messageRefSchema } from './message.ts';

const positionSchema = z.object({ tip: messageRefSchema.optional(), asOf: timeSchema });
export type Position = z.infer<typeof positionSchema>;

/** One chat's messages on this device. Nothing that it has seen is dropped, except text that was deleted. */
export class HeldMessages {
  private readonly messages: Table<Examined>;
  private readonly positions: Table<Position>;
  private readonly prefix: string;

  constructor(
    private readonly cache: Store,
    chat: Chat,
  ) {
    this.messages = new Table(cache, 'chat.messages', examinedSchema);
    this.positions = new Table(cache, 'chat.positions', positionSchema);
    this.prefix = `${chatKey(chat)}/`;
  }

  position(): Promise<Position | undefined> {
    return this.positions.get(this.prefix);
  }

  since(index: number): Promise<Examined[]> {
    return this.messages.values({ prefix: this.prefix, after: this.prefix + sortableNumber(index) });
  }

  get(ref: MessageRef): Promise<Examined | undefined> {
    return this.messages.get(this.keyOf(ref));
  }

  async save(added: Examined[], position?: Position): Promise<void> {
    const writes = added.map((examined) => this.putting(examined));
    if (position) writes.push(this.positions.putting(this.prefix, position));
    await this.cache.write(writes, { durable: false });
  }

  async clear(): Promise<void> {
    await this.messages.clear(this.prefix);
    await this.positions.delete(this.prefix);
  }

  /** Erases the text of a post and of its edits. */
  async erase(post: MessageRef): Promise<void> {
    const versions = (await this.since(post.index)).filter(({ id, message }) => {
      return message.body && (id === post.id || message.header.target?.id === post.id);
    });
    const erase = (examined: Examined): StoreWrite =>
      this.putting({ ...examined, content: undefined, message: { ...examined.message, body: undefined } });
    await this.cache.write(versions.map(erase));
  }

  private putting(examined: Examined): StoreWrite {
    return this.messages.putting(this.keyOf(refOf(examined)), examined);
  }

  private keyOf({ index, id }: MessageRef): string {
    return `${this.prefix}${sortableNumber(index)}/${id}`;
  }
}

export function refOf({ id, message }: Examined): MessageRef {
  return { index: message.header.index, id };
}
