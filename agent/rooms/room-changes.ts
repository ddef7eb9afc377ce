import { LRUCache } from 'lru-cache';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import { checkRequest } from '../../common/rooms/graph/admission.ts';
import { readBlock, readRequest } from '../../common/rooms/graph/block.ts';
import { isGenuineRequest } from '../../common/rooms/graph/signatures.ts';
import { deliverOperation, requestOperation } from '../../common/rooms/messages.ts';
import type { Agent } from '../agent.ts';
import type { Rooms } from './rooms.ts';

/** Every request becomes a block that all members keep for good. */
const MAX_REQUESTS_PER_HOUR = 1200;
const HOUR_MS = 3_600_000;
const MAX_COUNTED_MEMBERS = 10_000;

/** Enters what admins, moderators and sharers ask for, and takes the owner's removals directly. */
export function serveRoomChanges(agent: Agent, rooms: Rooms): void {
  const counts = new LRUCache<Id, number>({ max: MAX_COUNTED_MEMBERS, ttl: HOUR_MS, noUpdateTTL: true });

  agent.gateway.handle(requestOperation, async (params, { room, principal }) => {
    const { replica, author } = await rooms.served(room);
    const request = readRequest(params.request);
    if (request.requester !== principal.id) throw new NanoError('forged', 'This request is someone else’s.');
    await replica.ensureHeads(request.heads);
    if (replica.state.ledger.requests.has(request.id)) return { heads: replica.graph.heads };
    checkRequest(request, replica.state);
    if (!(await isGenuineRequest(request, replica.state)))
      throw new NanoError('forged', 'This request is not genuine.');

    const count = (counts.get(principal.id) ?? 0) + 1;
    counts.set(principal.id, count);
    if (count > MAX_REQUESTS_PER_HOUR) {
      throw new NanoError(
        'rate-limited',
        `A member can make at most ${MAX_REQUESTS_PER_HOUR} changes an hour.`,
      );
    }
    await author.commit([], request);
    return { heads: replica.graph.heads };
  });

  agent.gateway.handleAdmin(deliverOperation, async ({ room, blocks }) => {
    const { replica } = await rooms.follow(room);
    const received = blocks.map(readBlock);
    const delivered = new Set(received.map(({ id }) => id));
    const stored = replica.graph.knows(
      received.flatMap(({ parents }) => parents).filter((id) => !delivered.has(id)),
    );
    if (stored) await replica.receive(received);
    return { stored, heads: replica.graph.heads };
  });
}
