import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { TICKET_LIFETIME_MS, ticketExpired, type TicketGrant } from '../../common/content/messages.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import type { RoutedChannel } from '../channels/channels.ts';
import type { Peer } from '../peers/peer.ts';

/** For each reader's socket. Past it the oldest ticket goes, and its reader asks for another. */
const MAX_TICKETS = 512;

/** An agent's leave for one reader to fetch one object. It ends with their channel. */
export interface Ticket {
  id: Id;
  channel: RoutedChannel;
  /** Names the object in the cache. It includes the agent, so that no agent can spoil another's chunks. */
  object: string;
  size: number;
  cacheable: boolean;
}

export class Tickets {
  private readonly byReader = new WeakMap<Peer, LRUCache<Id, Ticket>>();

  add(channel: RoutedChannel, { ticket: id, cacheKey, size, cacheable }: TicketGrant): void {
    const tickets =
      this.byReader.get(channel.client) ??
      new LRUCache<Id, Ticket>({ maxSize: MAX_TICKETS, sizeCalculation: () => 1, ttl: TICKET_LIFETIME_MS });
    const object = createHash('sha256')
      .update(`${channel.agent.require().id}/${cacheKey}/${size}`)
      .digest('hex');
    this.byReader.set(channel.client, tickets.set(id, { id, channel, object, size, cacheable }));
  }

  find(reader: Peer, id: Id): Ticket {
    const ticket = this.byReader.get(reader)?.get(id);
    if (!ticket || ticket.channel.lifetime.signal.aborted) throw ticketExpired();
    return ticket;
  }
}

export function chunkName({ object }: Ticket, index: number): string {
  return `${object}.${index}`;
}
