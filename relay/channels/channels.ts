import { setMaxListeners } from 'node:events';
import type { Service } from '../../common/async/service.ts';
import {
  acceptChannelCall,
  type Answer,
  closeNotice,
  type Offer,
  openChannelCall,
  requestCall,
  type Route,
  sealedNotice,
  serveCall,
  unknownChannel,
} from '../../common/channel/messages.ts';
import type { Principal } from '../../common/crypto/identity.ts';
import { randomId } from '../../common/crypto/suite.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Peer, PeerContext } from '../peers/peer.ts';
import type { Relay } from '../relay.ts';
import { Forwarder } from './forwarder.ts';

/** Past this, a client's oldest channel closes. It opens again when it is needed. */
const MAX_CHANNELS_PER_CLIENT = 256;

/** The two sockets that a channel joins. It ends with either. */
export interface RoutedChannel {
  route: Route;
  client: Peer;
  agent: Peer;
  lifetime: AbortController;
}

/** Passes sealed messages between clients and agents. Its checks only save agents work. */
export class Channels implements Service {
  readonly forwarder = new Forwarder();
  private readonly byId = new Map<Id, RoutedChannel>();
  private readonly byPeer = new WeakMap<Peer, Set<RoutedChannel>>();

  constructor(private readonly relay: Relay) {
    const { handlers, events } = relay.peers;
    handlers.handle(openChannelCall, ({ offer }, context) => this.open(offer, context));
    handlers.handle(requestCall, (request, { peer, signal }) => {
      const channel = this.find(request.channel, 'client', peer);
      if (!channel) throw unknownChannel();
      // The client sets the time limit, and cancels.
      const options = { signal, timeoutMs: Infinity };
      return this.forwarder.pass(channel, request.sealed.length, signal, () =>
        channel.agent.rpc.call(serveCall, { ...request, ...channel.route }, options),
      );
    });
    handlers.on(sealedNotice, (notice, { peer }) =>
      this.find(notice.channel, 'agent', peer)?.client.rpc.notify(sealedNotice, notice),
    );
    handlers.on(closeNotice, ({ channel: id }, { peer }) => {
      const channel = this.find(id, 'client', peer) ?? this.find(id, 'agent', peer);
      if (channel) this.close(channel, peer);
    });
    events.on('left', (peer) => {
      for (const channel of this.channelsOf(peer)) this.close(channel, peer);
    });
  }

  async stop(): Promise<void> {
    for (const channel of this.byId.values()) this.close(channel);
  }

  /** The channel, if `peer` is that end of it. */
  find(id: Id, end: 'client' | 'agent', peer: Peer): RoutedChannel | undefined {
    const channel = this.byId.get(id);
    return channel?.[end] === peer ? channel : undefined;
  }

  private async open(
    offer: Offer,
    { peer: client, signal }: PeerContext,
  ): Promise<{ channel: Id; answer: Answer }> {
    const sender = client.require('account', 'link');
    await this.checkReach(offer, sender);
    // After a change of network an agent's dead socket lingers beside its new one.
    const agent = this.relay.peers.of(offer.agent).at(-1);
    if (!agent) throw new NanoError('agent-offline', 'The computer that shares these files is offline.');
    signal.throwIfAborted();
    const route = { channel: randomId(), sender, room: offer.room };
    const channel = { route, client, agent, lifetime: new AbortController() };
    this.add(channel);
    try {
      const { answer } = await this.forwarder.pass(
        channel,
        offer.heads.length * offer.agent.length,
        signal,
        () => agent.rpc.call(acceptChannelCall, { ...route, offer }, { signal }),
      );
      return { channel: route.channel, answer };
    } catch (error) {
      this.close(channel, client);
      throw error;
    }
  }

  private async checkReach({ room, agent }: Offer, sender: Principal): Promise<void> {
    const { agents, rooms } = this.relay;
    if (room === null) {
      if ((await agents.ownerOf(agent)) === sender.id) return;
      throw new NanoError('not-permitted', 'Only its owner can manage this computer.');
    }
    if (!(await rooms.mayReach(room, sender))) {
      throw new NanoError('not-permitted', 'You have no access to this room.');
    }
    if ((await rooms.agentOf(room)) !== agent) {
      throw new NanoError('not-ready', 'The room has just changed. Try again in a moment.');
    }
  }

  private add(channel: RoutedChannel): void {
    const own = this.channelsOf(channel.client);
    const [oldest] = own;
    if (oldest && own.size >= MAX_CHANNELS_PER_CLIENT) this.close(oldest);
    setMaxListeners(0, channel.lifetime.signal); // Each transfer listens.
    own.add(channel);
    this.channelsOf(channel.agent).add(channel);
    this.byId.set(channel.route.channel, channel);
  }

  private close(channel: RoutedChannel, closedBy?: Peer): void {
    if (!this.byId.delete(channel.route.channel)) return;
    for (const end of [channel.client, channel.agent]) {
      this.channelsOf(end).delete(channel);
      if (end !== closedBy) end.rpc.notify(closeNotice, { channel: channel.route.channel });
    }
    channel.lifetime.abort();
  }

  private channelsOf(peer: Peer): Set<RoutedChannel> {
    const channels = this.byPeer.get(peer) ?? new Set();
    this.byPeer.set(peer, channels);
    return channels;
  }
}
