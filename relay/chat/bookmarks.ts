import * as z from 'zod';
import { chatSchema, MAX_LISTED_CHATS } from '../../common/chat/calls.ts';
import { type Chat, chatKey, type ChatSummary } from '../../common/chat/chat.ts';
import { countSchema, type Id } from '../../common/encoding/schemas.ts';
import type { Store, StoreWrite } from '../../common/store/store.ts';
import { Table } from '../../common/store/table.ts';
import type { ChainEnd } from './chains.ts';

const bookmarkSchema = z.object({ chat: chatSchema, read: countSchema, posts: countSchema });

/** How far an account has read: the index, and the number of posts before it. */
export type Bookmark = z.infer<typeof bookmarkSchema>;

/** Both people in a dialogue have a bookmark from its first message on, which is also how it is listed. */
export class Bookmarks {
  private readonly table: Table<Bookmark>;

  constructor(store: Store) {
    this.table = new Table(store, 'chat.bookmarks', bookmarkSchema);
  }

  async get(account: Id, chat: Chat): Promise<Bookmark> {
    return (await this.table.get(`${account}/${chatKey(chat)}`)) ?? { chat, read: 0, posts: 0 };
  }

  dialoguesOf(account: Id): Promise<Bookmark[]> {
    return this.table.values({ prefix: `${account}/dialogue/`, limit: MAX_LISTED_CHATS });
  }

  putting(account: Id, bookmark: Bookmark): StoreWrite {
    return this.table.putting(`${account}/${chatKey(bookmark.chat)}`, bookmark);
  }

  clear(account: Id): Promise<void> {
    return this.table.clear(`${account}/`);
  }
}

export function summarise({ chat, read, posts }: Bookmark, end: ChainEnd): ChatSummary {
  return { chat, length: end.length, read, unread: Math.max(0, end.posts - posts) };
}
