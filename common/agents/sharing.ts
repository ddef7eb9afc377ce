import type { AdminOperation } from '../channel/operation.ts';
import type { PeerClient } from '../client/peer-client.ts';
import type { Id } from '../encoding/schemas.ts';
import {
  attachOperation,
  createDriveOperation,
  deleteDriveOperation,
  detachOperation,
} from './admin-operations.ts';

/** An agent that takes admin commands, over the admin channel or its local socket. */
export interface ManagedAgent {
  id: Id;
  run<Params, Result>(operation: AdminOperation<Params, Result>, params: NoInfer<Params>): Promise<Result>;
}

/**
 * An agent serves a room only while the graph and its `remote.yml` agree, so these change both.
 * `reviewed` are the heads at which the owner looked at the members; the graph must not have moved since.
 */
export async function attachDrive(
  client: PeerClient,
  agent: ManagedAgent,
  { folder, room, reviewed }: { folder: string; room: Id; reviewed?: Id[] },
): Promise<void> {
  // First, so that a refusal by the agent leaves the room as it was.
  const { path } = await agent.run(createDriveOperation, { path: folder });
  const heads = await client.rooms.attach(room, agent.id, reviewed);
  await agent.run(attachOperation, { path, room, heads });
}

export async function detachDrive(client: PeerClient, agent: ManagedAgent, room: Id): Promise<void> {
  await agent.run(detachOperation, { room });
  await detachInGraphs(client, agent.id, [room]);
}

export async function deleteDrive(client: PeerClient, agent: ManagedAgent, path: string): Promise<void> {
  const { rooms } = await agent.run(deleteDriveOperation, { path });
  await detachInGraphs(client, agent.id, rooms);
}

/** Makes a room that shows this folder, and resolves to its id. */
export async function shareFolder(
  client: PeerClient,
  agent: ManagedAgent,
  { folder, name, links }: { folder: string; name: string; links: boolean },
): Promise<Id> {
  const { path } = await agent.run(createDriveOperation, { path: folder });
  const { id: room } = await client.rooms.create({ name, links });
  await attachDrive(client, agent, { folder: path, room });
  return room;
}

/** Leaves alone a room that is gone, or that another agent serves by now. */
export async function detachInGraphs(client: PeerClient, agent: Id, rooms: Id[]): Promise<void> {
  for (const room of await client.rooms.list()) {
    if (rooms.includes(room.id) && room.agent?.id === agent) await client.rooms.detach(room.id);
  }
}
