import { KeyedQueue } from '../../common/async/keyed-queue.ts';
import type { Service } from '../../common/async/service.ts';
import {
  markReadCall,
  pageCall,
  partnerCall,
  postCall,
  postedNotice,
  readNotice,
  summariesCall,
} from '../../common/chat/calls.ts';
import type { Chat as ChatRef, ChatSummary } from '../../common/chat/chat.ts';
import { dialogueId, isAuthentic } from '../../common/chat/message.ts';
import type { Principal } from '../../common/crypto/identity.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { ParamsOf, ResultOf } from '../../common/rpc/call.ts';
import type { Relay } from '../relay.ts';
import { RateWindow } from '../server/rate-window.ts';
import { SHARES } from '../storage/quota.ts';
import { Bookmarks, summarise } from './bookmarks.ts';
import { Chains } from './chains.ts';
import { type Conversation, openConversation } from './conversation.ts';

/** A device hands back in one go what a relay has lost since its backup. */
const RESTORED_PER_MINUTE = 5000;

type Posting = ParamsOf<typeof postCall>;

/** Orders, keeps and passes on messages that it cannot read. */
export class Chat implements Service {
  readonly chains: Chains;
  private readonly bookmarks: Bookmarks;
  private readonly writing = new KeyedQueue();
  private readonly rate: RateWindow;
  private readonly restoringRate = new RateWindow(RESTORED_PER_MINUTE, 'restored messages');

  constructor(private readonly relay: Relay) {
    this.chains = new Chains(relay.store);
    this.bookmarks = new Bookmarks(relay.store);
    this.rate = new RateWindow(relay.config.rate_limits.messages_per_account, 'messages');
    const { handlers } = relay.peers;
    handlers.handle(postCall, (posting, { peer }) => this.post(peer.require('account'), posting));
    handlers.handle(markReadCall, ({ chat, read }, { peer }) =>
      this.markRead(peer.require('account'), chat, read),
    );
    handlers.handle(summariesCall, async ({ rooms }, { peer }) => {
      return { summaries: await this.summaries(peer.require('account').id, rooms) };
    });
    handlers.handle(pageCall, async ({ chat, from, before = Infinity, limit }, { peer }) => {
      const { id } = await openConversation(relay, peer.require(), chat);
      const { length } = await this.chains.end(id);
      return { length, messages: await this.chains.page(id, from, Math.min(before, length), limit) };
    });
    handlers.handle(partnerCall, async ({ id }, { peer }) => {
      peer.require('account');
      const bundle = await relay.accounts.bundleOf(id);
      if (bundle) return { bundle };
      throw new NanoError('not-found', 'There is no such person on this relay.');
    });
  }

  async start(): Promise<void> {
    const { rooms, accounts, report } = this.relay;
    rooms.events.on(
      'deleted',
      ({ room }) => void this.writing.run(room, () => this.erase(room)).catch(report),
    );
    accounts.events.on('removed', (account) => void this.bookmarks.clear(account).catch(report));
  }

  private async erase(room: Id): Promise<void> {
    await this.relay.quota.release(`chat/${room}`);
    await this.chains.clear(room);
  }

  private async post(sender: Principal, posting: Posting): Promise<{ repeated: boolean }> {
    const { chat, message } = posting;
    if (chat.kind === 'dialogue' && !(await this.relay.accounts.isActive(chat.id))) {
      throw new NanoError('not-found', 'This person no longer has an account here.');
    }
    const conversation = await openConversation(this.relay, sender, chat);
    checkPosting(conversation, sender.id, posting);
    return this.writing.run(conversation.id, async () => {
      if (await this.chains.has(message)) return { repeated: true };
      await this.append(conversation, sender.id, posting);
      return { repeated: false };
    });
  }

  private async append(
    conversation: Conversation,
    sender: Id,
    { chat, message, restored }: Posting,
  ): Promise<void> {
    const { author, index, kind } = message.header;
    const before = await this.chains.end(conversation.id);
    const [writes, end, bytes] = await this.chains.appending(
      before,
      message,
      conversation.mayModerate(author),
    );
    const bundle = await conversation.bundleOf(author);
    if (!bundle || !isAuthentic(message, bundle))
      throw new NanoError('forged', "The message is not its author's.");
    (restored ? this.restoringRate : this.rate).take(sender);

    const readers = await conversation.readers();
    if (chat.kind === 'dialogue' && index === 0) {
      writes.push(
        ...readers.map(([reader, named]) =>
          this.bookmarks.putting(reader, { chat: named, read: 0, posts: 0 }),
        ),
      );
    }
    const bookmark = { chat, read: end.length, posts: end.posts };
    const share = kind === 'delete' ? SHARES.restricting : SHARES.adding;
    await this.relay.quota.charge(
      { place: `chat/${conversation.id}`, bytes, share, asker: sender },
      (usage) => this.relay.store.write([...writes, ...usage, this.bookmarks.putting(sender, bookmark)]),
    );
    for (const [reader, named] of readers)
      this.relay.peers.notify([reader], postedNotice, { chat: named, message });
    this.relay.peers.notify([sender], readNotice, summarise(bookmark, end));
  }

  private async markRead(
    reader: Principal,
    chat: ChatRef,
    wanted: number,
  ): Promise<ResultOf<typeof markReadCall>> {
    const { id } = await openConversation(this.relay, reader, chat);
    return this.writing.run(id, async () => {
      const end = await this.chains.end(id);
      const read = Math.min(wanted, end.length);
      if (read <= (await this.bookmarks.get(reader.id, chat)).read) return {};
      const bookmark = { chat, read, posts: await this.chains.postsBefore(id, read) };
      await this.relay.store.write([this.bookmarks.putting(reader.id, bookmark)], { durable: false });
      this.relay.peers.notify([reader.id], readNotice, summarise(bookmark, end));
      return {};
    });
  }

  private async summaries(account: Id, rooms: Id[]): Promise<ChatSummary[]> {
    const summaries: ChatSummary[] = [];
    for (const id of rooms) {
      if (!(await this.relay.rooms.stateOf(id))?.isMember(account)) continue;
      summaries.push(
        summarise(await this.bookmarks.get(account, { kind: 'room', id }), await this.chains.end(id)),
      );
    }
    for (const bookmark of await this.bookmarks.dialoguesOf(account)) {
      summaries.push(summarise(bookmark, await this.chains.end(dialogueId(account, bookmark.chat.id))));
    }
    return summaries;
  }
}

function checkPosting(conversation: Conversation, sender: Id, { message, restored }: Posting): void {
  const { header, body } = message;
  if (header.conversation !== conversation.id || !(restored || header.author === sender)) {
    throw new NanoError('malformed', 'The message names another chat or author.');
  }
  if (!restored && Boolean(body) === (header.kind === 'delete')) {
    throw new NanoError('malformed', 'A post or an edit has a body, and a deletion has none.');
  }
  if (header.kind !== 'delete' && !conversation.mayPost(header.author) && !conversation.mayModerate(sender)) {
    throw new NanoError('not-permitted', 'Only the owner, admins and moderators post on a message board.');
  }
  // Readers stop posting at a block that they cannot get, and an epoch is named by its block.
  const { heads, epoch } = header;
  const isEpochRight = epoch === conversation.epoch || (restored && epoch && conversation.knows(epoch));
  if (!heads.every(conversation.knows) || !isEpochRight) {
    throw new NanoError('stale', 'The room has just changed. Try again.');
  }
}
