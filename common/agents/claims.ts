import type { Id } from '../encoding/schemas.ts';
import type { AgentStatus } from './admin-operations.ts';

export interface RoomInGraph {
  id: Id;
  name: string;
  /** The agent that the room's graph attaches. */
  agent?: { id: Id };
}

/** A room that an agent's `remote.yml` names, while the room has its files from another agent. */
export interface RivalClaim {
  room: Id;
  roomName: string;
  /** The one that serves. */
  holder: Id;
}

export function rivalClaims(agent: Id, { drives }: AgentStatus, rooms: RoomInGraph[]): RivalClaim[] {
  const claimed = new Set(drives.flatMap((drive) => drive.rooms.map(({ id }) => id)));
  return rooms.flatMap(({ id, name, agent: holder }) =>
    claimed.has(id) && holder && holder.id !== agent ? [{ room: id, roomName: name, holder: holder.id }] : [],
  );
}
