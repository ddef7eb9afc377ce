import { retry } from '../async/retry.ts';
import type { PeerClient } from '../client/peer-client.ts';
import type { Id } from '../encoding/schemas.ts';
import { hasCode } from '../errors.ts';
import { type ChannelTarget, ClientChannel } from './client-channel.ts';
import { closeNotice } from './messages.ts';

const HANDSHAKE_ATTEMPTS = 4;

/** A client's channels: one for each room, and one for each agent that it administers. */
export class OpenChannels {
  private readonly opening = new Map<Id, Promise<ClientChannel>>();
  private readonly open = new Map<Id, ClientChannel>();

  constructor(private readonly client: PeerClient) {}

  /** `subject` is the room, or the agent of an admin channel. Callers that come together share one handshake. */
  async to(subject: Id, findTarget: () => Promise<ChannelTarget>): Promise<ClientChannel> {
    const ready = this.open.get(subject) ?? this.opening.get(subject);
    if (ready) return ready;
    const opening = retry(async () => this.shakeHands(await findTarget()), {
      attempts: HANDSHAKE_ATTEMPTS,
      shouldRetry: (error) => hasCode(error, 'not-ready'),
    });
    this.opening.set(subject, opening);
    try {
      const channel = await opening;
      // Otherwise the session or the socket ended meanwhile, and the first request will be refused.
      if (this.opening.get(subject) === opening) this.open.set(subject, channel);
      return channel;
    } finally {
      if (this.opening.get(subject) === opening) this.opening.delete(subject);
    }
  }

  of(subject: Id): ClientChannel | undefined {
    return this.open.get(subject);
  }

  withId(id: Id): ClientChannel | undefined {
    return [...this.open.values()].find((channel) => channel.id === id);
  }

  close(channel: ClientChannel): void {
    const { room, agent } = channel.target;
    if (this.open.get(room ?? agent) !== channel) return;
    this.open.delete(room ?? agent);
    channel.close();
    this.client.connection.notify(closeNotice, { channel: channel.id });
    this.client.events.emit('channels.closed', { agent, room: room ?? undefined });
  }

  closeAll(): void {
    for (const channel of [...this.open.values()]) this.close(channel);
  }

  /** For a change of session: a handshake that is under way was made in another's name. */
  forgetAll(): void {
    this.opening.clear();
    this.closeAll();
  }

  private async shakeHands(target: ChannelTarget): Promise<ClientChannel> {
    const identity = await this.client.identity();
    return ClientChannel.open(this.client.connection, this.client.principal, identity, target);
  }
}
