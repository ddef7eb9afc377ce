import type { PeerClient } from '../../client/peer-client.ts';
import { NanoError } from '../../errors.ts';
import { checkChange } from '../graph/admission.ts';
import { signRequest } from '../graph/block.ts';
import { type Change, cutsAccess } from '../graph/changes.ts';
import { requestOperation } from '../messages.ts';
import { NO_COMPUTER } from '../wording.ts';
import type { HeldRoom } from './held-rooms.ts';

export interface Outcome {
  /** The room's computer has not confirmed what was taken away. It is told again whenever it is online. */
  pending: boolean;
}

/** The owner signs a block. Anyone else signs a request, which the attached agent enters for them. */
export async function submit(client: PeerClient, room: HeldRoom, changes: Change[]): Promise<Outcome> {
  const { replica } = room;
  const { state } = replica;
  const identity = await client.identity();
  if (identity.id === state.owner) return submitAsOwner(client, room, changes);

  for (const change of changes) checkChange(change, identity.id, state);
  if (!state.agent) {
    throw new NanoError('no-drive', NO_COMPUTER);
  }
  const request = signRequest(identity, state.room, state.heads, changes);
  const { heads } = await client.channels.request(state.room, requestOperation, { request });
  await replica.ensureHeads(heads);
  if (changes.some(cutsAccess)) await pin(client, room);
  return { pending: false };
}

async function submitAsOwner(client: PeerClient, room: HeldRoom, changes: Change[]): Promise<Outcome> {
  const { confirmations } = client.rooms.held;
  const { graph } = room.replica;
  const agent = graph.state.agent?.id;
  if (!changes.some(cutsAccess)) {
    await room.author.commit(changes);
    return { pending: false };
  }
  try {
    await room.author.commit(changes);
  } finally {
    // Also when the relay refused the block.
    const delivery = agent && confirmations.deliver(graph, agent);
    await Promise.all([delivery, pin(client, room)]);
    client.events.emit('rooms.changed', { room: graph.room });
  }
  return outcomeSoFar(client, room);
}

/** Also for a change that an earlier try has made already. */
export async function outcomeSoFar(client: PeerClient, { replica: { graph } }: HeldRoom): Promise<Outcome> {
  return {
    pending: !graph.state.deleted && (await client.rooms.held.confirmations.pending(graph)).length > 0,
  };
}

/** The change has been made, so a failure here is only reported. */
export async function pin(client: PeerClient, { replica: { graph } }: HeldRoom): Promise<void> {
  const { held } = client.rooms;
  const saving = graph.state.deleted
    ? held.forget(graph.room)
    : held.pins.set(graph.room, { heads: graph.heads });
  await saving.catch(client.platform.report);
}
