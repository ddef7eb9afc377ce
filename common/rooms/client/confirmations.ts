import type { PeerClient } from '../../client/peer-client.ts';
import type { Id } from '../../encoding/schemas.ts';

import { Table } from '../../store/table.ts';
import { type Change, headsSchema } from '../graph/changes.ts';
import type { RoomGraph } from '../graph/room-graph.ts';
import { firstPage } from '../graph/stored-graph.ts';
import { deliverOperation } from '../messages.ts';
import type { PendingCut } from '../room-view.ts';

const DELIVERY_TIMEOUT_MS = 10_000;

/** Which of the owner's removals the agent is known to have. The relay's word does not count for this. */
export class Confirmations {
  /** By `room/agent`: heads that the agent has said it holds. */
  private readonly confirmed: Table<Id[]>;

  constructor(private readonly client: PeerClient) {
    this.confirmed = new Table(client.platform.store, 'rooms.confirmed', headsSchema);
  }

  async pending(graph: RoomGraph): Promise<PendingCut[]> {
    const agent = graph.state.agent?.id;
    if (!agent || graph.state.owner !== this.client.principal.id) return [];
    const unheard = graph.history.since(await this.heldBy(agent, graph));
    return unheard.flatMap(({ changes }) => changes.flatMap(asPendingCut));
  }

  /** Hands the agent whatever it may lack, over the owner's own channel. False if it has not confirmed. */
  async deliver(graph: RoomGraph, agent: Id): Promise<boolean> {
    const { room, heads } = graph;
    const send = async (held: Id[]): Promise<Id[] | undefined> => {
      const blocks = graph.history.since(held);
      while (blocks.length > 0) {
        const page = firstPage(blocks);
        const signal = AbortSignal.timeout(DELIVERY_TIMEOUT_MS);
        const answer = await this.client.channels.admin(
          agent,
          deliverOperation,
          { room, blocks: page },
          { signal },
        );
        if (!answer.stored) return answer.heads;
        blocks.splice(0, page.length);
      }
      return undefined;
    };
    try {
      const agentHeads = await send(await this.heldBy(agent, graph));
      if (agentHeads && (await send(agentHeads))) return false;
    } catch {
      return false; // Whatever the reason, it shows as pending.
    }
    await this.confirmed.put(`${room}/${agent}`, heads);
    return true;
  }

  /** An agent serves nothing without the block that attaches it, and holds all that its own blocks follow. */
  private async heldBy(agent: Id, graph: RoomGraph): Promise<Id[]> {
    const attachments = graph.state.ledger.attachments.all(agent).map(({ node }) => node.id);
    const held = [...attachments, ...((await this.confirmed.get(`${graph.room}/${agent}`)) ?? [])];
    const own = graph.history.since(held).filter(({ signer }) => signer === agent);
    return [...held, ...own.map(({ id }) => id)];
  }
}

function asPendingCut(change: Change): PendingCut[] {
  if (change.type === 'remove') return [{ type: 'member', id: change.member }];
  if (change.type === 'roles' && change.drop.length > 0) return [{ type: 'roles', id: change.member }];
  if (change.type === 'revoke') return [{ type: 'link', id: change.link }];
  return change.type === 'settings' && change.links === false ? [{ type: 'all-links' }] : [];
}
