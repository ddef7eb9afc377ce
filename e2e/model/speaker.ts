import type { Chat } from '../../common/chat/chat.ts';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { insist } from './insist.ts';
import type { Random } from './random.ts';

export const DELETED = '(deleted)';

/** One person in the room's chat. */
export class Speaker {
  /** What each of their posts must show, by its key, oldest first. */
  readonly posts = new Map<string, string>();
  /** Posts, edits and deletions. Each is one link of the chain. */
  sent = 0;
  private readonly chat: Chat;

  constructor(
    readonly client: PeerClient,
    room: string,
    private readonly random: Random,
  ) {
    this.chat = { kind: 'room', id: room };
  }

  async post() {
    const text = `Message ${this.sent}`;
    this.posts.set(await this.send((once) => this.client.chat.send(this.chat, { text }, once)), text);
  }

  /** Edits or deletes one of their recent posts. */
  async amend() {
    const { chat } = this.client;
    const { rows } = await insist(() => chat.timeline(this.chat));
    const own = rows.filter((row) => row.type === 'message').filter(({ key }) => this.posts.has(key));
    const post = this.random.pick(own.filter(({ key }) => this.posts.get(key) !== DELETED));
    if (!post) return;
    const text = this.random.pick([`Edit ${this.sent}`, DELETED])!;
    await this.send((once) =>
      text === DELETED ? chat.delete(this.chat, post, once) : chat.edit(this.chat, post, text, once),
    );
    this.posts.set(post.key, text);
  }

  private async send(work: (once: { now: true; key: string }) => Promise<void>) {
    const key = randomId();
    await insist(() => work({ now: true, key }));
    this.sent++;
    return key;
  }
}
