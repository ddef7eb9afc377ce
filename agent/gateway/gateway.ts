import type { Service } from '../../common/async/service.ts';
import { checkChannelVersion } from '../../common/channel/handshake.ts';
import {
  acceptChannelCall,
  type Answer,
  closeNotice,
  type Offer,
  type Route,
  serveCall,
} from '../../common/channel/messages.ts';
import type { AdminOperation, RoomOperation } from '../../common/channel/operation.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError, toPlainError } from '../../common/errors.ts';
import type { Grant, Right } from '../../common/rooms/grant.ts';
import type { Agent } from '../agent.ts';
import { AgentChannel, type Counterpart } from './agent-channel.ts';
import { ChannelTable } from './channel-table.ts';
import { keepExpiring } from './expiry.ts';
import type { AdminRequest, Handler, RoomRequest } from './operations.ts';
import { misrouted, Pipeline } from './pipeline.ts';

export type { AdminRequest, RoomRequest } from './operations.ts';

/** A link expires without any event. */
const REVIEW_INTERVAL_MS = 5000;

/** The one way in for remote requests. Features register their operations here. */
export class Gateway implements Service {
  private readonly channels: ChannelTable;
  private readonly pipeline: Pipeline;
  private reviewing?: NodeJS.Timeout;
  private stopExpiring?: () => void;

  constructor(private readonly agent: Agent) {
    this.channels = new ChannelTable(agent);
    this.pipeline = new Pipeline(agent, this.channels);
    const { handlers, events } = agent.connection;
    handlers.handle(acceptChannelCall, async ({ offer, ...route }) => ({
      answer: await this.accept(offer, route),
    }));
    handlers.handle(serveCall, async (message, { signal }) => ({
      sealed: await this.pipeline.serve(message, signal),
    }));
    handlers.on(closeNotice, ({ channel }) => this.channels.close(this.channels.get(channel)));
    events.on('state', ({ status }) => status === 'online' || this.channels.closeAll());
  }

  async start(): Promise<void> {
    const { rooms, policy } = this.agent;
    rooms.events.on('changed', ({ room }) => this.review(room));
    policy.events.on('changed', () => this.review());
    this.reviewing = setInterval(() => this.review(), REVIEW_INTERVAL_MS);
    this.stopExpiring = keepExpiring(this.agent, this.pipeline.operationLog.records);
  }

  async stop(): Promise<void> {
    clearInterval(this.reviewing);
    this.stopExpiring?.();
    this.channels.closeAll();
  }

  handle<Params, Result>(
    operation: RoomOperation<Params, Result>,
    run: Handler<Params, Result, RoomRequest>,
  ): void {
    this.pipeline.roomOperations.add<Params, Result>(operation, run);
  }

  handleAdmin<Params, Result>(
    operation: AdminOperation<Params, Result>,
    run: Handler<Params, Result, AdminRequest>,
  ): void {
    this.pipeline.adminOperations.add<Params, Result>(operation, run);
  }

  /** Runs an admin operation for whoever could open the local socket. No policy applies. */
  async runLocal(
    name: string,
    params: unknown,
    signal: AbortSignal = new AbortController().signal,
  ): Promise<unknown> {
    return this.pipeline.adminOperations.find(name).run(params, { signal, interrupted: false });
  }

  /** For work that outlasts its request, such as a transfer: the principal's grant as it is now. */
  reauthorize({ room, principal }: Pick<RoomRequest, 'room' | 'principal'>, needs: Right): Promise<Grant> {
    return this.pipeline.authorize(room, principal, needs);
  }

  private async accept(offer: Offer, route: Route): Promise<Answer> {
    try {
      checkChannelVersion(offer.version);
      if (
        offer.agent !== this.agent.identity.id ||
        offer.room !== route.room ||
        offer.client.id !== route.sender.id
      ) {
        throw misrouted();
      }
      const { channel, answer } = await AgentChannel.accept(
        this.agent,
        route.channel,
        offer,
        await this.identify(offer),
      );
      this.channels.add(channel);
      return answer;
    } catch (error) {
      const who = { principal: route.sender, room: route.room ?? undefined };
      this.agent.accessLog.write({ ...who, operation: 'channel.open', outcome: toPlainError(error).code });
      throw error;
    }
  }

  private async identify({ room, client, heads }: Offer): Promise<Counterpart> {
    const { owner, policy, rooms } = this.agent;
    if (room === null) {
      if (client.kind === 'account' && client.id === owner.id)
        return { bundle: owner.bundle, epoch: null, heads: [] };
      throw new NanoError('not-permitted', 'Only its owner can manage this computer.');
    }
    policy.checkPrincipal(client);
    // The client may be ahead: its own membership can be in a block that has not arrived yet.
    await rooms.ensureHeads(room, heads);
    return rooms.handshakeInfo(room, client);
  }

  /** Closes the channels of those who have lost any right, and with them their transfers and watches. */
  private review(only?: Id): void {
    for (const channel of this.channels.all()) {
      const { room, principal, grant: before } = channel;
      if (room === null || (only !== undefined && room !== only)) continue;
      this.pipeline.authorize(room, principal).then(
        (now) => {
          if (before && !covers(now, before)) this.channels.close(channel);
          channel.grant = now;
        },
        () => this.channels.close(channel),
      );
    }
  }
}

function covers(now: Grant, before: Grant): boolean {
  return now.root === before.root && before.rights.every((right) => now.rights.includes(right));
}
