import { KeyedQueue } from '../async/keyed-queue.ts';
import { isTransient } from '../async/retry.ts';
import type { PeerClient } from '../client/peer-client.ts';
import { MAX_PAGE_MESSAGES, pageCall, postCall } from './calls.ts';
import type { Chat, Gap, MessageRef, Timeline, TimelineRow } from './chat.ts';
import { examine, type Examined } from './examine.ts';
import { HeldMessages, type Position, refOf } from './held-messages.ts';
import { type Message, messageId } from './message.ts';
import { type Parties, partiesOf } from './parties.ts';
import { followChain, foldTimeline } from './timeline.ts';

/** How many messages a chat opens with. */
const FIRST_PAGE = 50;

/** Keeps this device's copy of one chat in step with the relay's. */
export class ChatLog {
  readonly parties: Parties;
  readonly held: HeldMessages;
  /** Whether notices have kept it current since it last asked. */
  current = false;
  /** By the relay's word. More than the chain has shows that its last messages are not authentic. */
  private claimedLength = 0;
  private readonly queue = new KeyedQueue();

  constructor(
    private readonly client: PeerClient,
    readonly chat: Chat,
  ) {
    this.parties = partiesOf(client, chat);
    this.held = new HeldMessages(client.cache, chat);
  }

  /** The chain's last message. */
  async tip(): Promise<MessageRef | undefined> {
    if (!this.current) await this.catchUp();
    return (await this.held.position())?.tip;
  }

  /** Resolves to the message if it is new, and authentic. */
  receive(message: Message): Promise<Examined | undefined> {
    return this.queue.run('', async () => {
      const { index } = message.header;
      if (index <= ((await this.held.position())?.tip?.index ?? -1)) return undefined;
      this.claimedLength = index + 1;
      const examined = await examine(message, this.parties);
      if (examined) await this.keep([examined], { tip: refOf(examined), asOf: Date.now() });
      return examined;
    });
  }

  catchUp(): Promise<void> {
    return this.queue.run('', async () => {
      const known = (await this.held.position())?.tip;
      let page = await this.fetch(known?.index ?? 0, undefined, FIRST_PAGE);
      if (known && page.length <= known.index) {
        await this.restore(known, page.length);
        page = await this.fetch(0, undefined, 1);
      }
      const newest = page.messages.at(-1);
      // An answer with nothing authentic in it moves nothing.
      const tip = newest ? refOf(newest) : page.length > 0 ? known : undefined;
      await this.keep(page.messages, { tip, asOf: Date.now() });
      this.claimedLength = page.length;
      this.current = true;
    });
  }

  /** From `wanted` to the end, or the last page. Offline, as far back as this device has it unbroken. */
  async timeline(wanted?: number): Promise<Omit<Timeline, 'pending'>> {
    const online = await this.tip().then(() => true, whenOffline);
    const position = await this.held.position();
    if (!position) await this.tip(); // Never seen, so the reason is all there is to show.
    const length = (position?.tip?.index ?? -1) + 1;
    let from = Math.max(0, Math.min(wanted ?? Infinity, length - FIRST_PAGE));

    const complete = online && (await this.fill(position?.tip, from).then(() => true, whenOffline));
    const lastGap = complete ? undefined : (await this.gapsSince(from, position?.tip)).at(-1);
    if (lastGap) from = lastGap.index + lastGap.count;
    const rows = await this.rowsSince(from, position?.tip);
    if (this.claimedLength > length)
      rows.push({ type: 'gap', index: length, count: this.claimedLength - length });
    return { rows, from, length, asOf: complete ? undefined : position?.asOf };
  }

  async rowsSince(from: number, tip: MessageRef | undefined): Promise<TimelineRow[]> {
    const held = await this.held.since(from);
    return foldTimeline(held, followChain(held, tip, from), await this.parties.cutoffs());
  }

  /** Text is erased only for a deletion that the timeline accepts. */
  private async keep(added: Examined[], position?: Position): Promise<void> {
    await this.held.save(added, position);
    for (const { kind, target } of added.map(({ message }) => message.header)) {
      if (kind !== 'delete' || !target || !(await this.held.get(target))?.message.body) continue;
      const rows = await this.rowsSince(target.index, (await this.held.position())?.tip);
      if (rows.some((row) => row.type === 'message' && row.id === target.id && row.deletedBy))
        await this.held.erase(target);
    }
  }

  private async gapsSince(from: number, tip: MessageRef | undefined): Promise<Gap[]> {
    return followChain(await this.held.since(from), tip, from).gaps;
  }

  private fill(tip: MessageRef | undefined, from: number): Promise<void> {
    return this.queue.run('', async () => {
      const held = await this.held.since(from);
      for (const gap of followChain(held, tip, from).gaps.reverse()) {
        for (let before = gap.index + gap.count; before > gap.index;) {
          const { messages } = await this.fetch(gap.index, before, MAX_PAGE_MESSAGES);
          await this.keep(messages);
          before = messages[0]?.message.header.index ?? gap.index;
        }
      }
      // The block or key that a message needed may have come since.
      const doubtful = held.filter(({ problem }) => problem).map(({ message }) => message);
      if (doubtful.length > 0) await this.keep(await this.examineAll(doubtful));
    });
  }

  private async fetch(
    from: number,
    before: number | undefined,
    limit: number,
  ): Promise<{ length: number; messages: Examined[] }> {
    const page = await this.client.connection.call(pageCall, { chat: this.chat, from, before, limit });
    const asked = page.messages.filter(
      ({ header }) => header.index >= from && header.index < (before ?? Infinity),
    );
    asked.sort((one, other) => one.header.index - other.header.index);
    return { length: page.length, messages: await this.examineAll(asked) };
  }

  private async examineAll(messages: Message[]): Promise<Examined[]> {
    const authentic: Examined[] = [];
    for (const message of messages) {
      const held = await this.held.get({ index: message.header.index, id: messageId(message.header) });
      const settled = held && !held.problem && (held.content || !message.body);
      const examined = settled ? held : await examine(message, this.parties);
      if (examined) authentic.push(examined);
    }
    return authentic;
  }

  /** Gives a relay that was restored from a backup the messages that it lacks. */
  private async restore(tip: MessageRef, from: number): Promise<void> {
    try {
      await this.parties.sync();
      for (const { message } of followChain(await this.held.since(from), tip, from).links) {
        await this.client.connection.call(postCall, { chat: this.chat, message, restored: true });
      }
    } catch (error) {
      if (isTransient(error)) throw error; // Otherwise the chat has moved on, and the rest shows as displaced.
    }
  }
}

function whenOffline(error: unknown): false {
  if (isTransient(error)) return false;
  throw error;
}
