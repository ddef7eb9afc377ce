import * as z from 'zod';
import type { Section } from '../../accounts/private-data.ts';
import type { PeerClient } from '../../client/peer-client.ts';
import { type Id, idSchema } from '../../encoding/schemas.ts';
import { headsSchema } from '../graph/changes.ts';
import type { RoomGraph } from '../graph/room-graph.ts';

const pinSchema = z.looseObject({
  heads: headsSchema,
  /** From accepting an invitation link until the grant is there. */
  awaited: z.object({ name: z.string(), from: z.string() }).optional(),
});
export type Pin = z.infer<typeof pinSchema>;

const sectionSchema = z.looseObject({ rooms: z.record(idSchema, pinSchema) });

/**
 * The rooms that the account has joined, each with heads that even a new device insists on. They are in the
 * account's private data, so the relay can neither roll a room back nor slip one into the sidebar.
 */
export class RoomPins {
  private known?: Section<z.infer<typeof sectionSchema>>;

  constructor(private readonly client: PeerClient) {}

  async all(): Promise<Partial<Record<Id, Pin>>> {
    return this.client.principal.kind === 'link' ? {} : (await this.section.get()).rooms;
  }

  async set(room: Id, pin: Pin): Promise<void> {
    await this.section.update((value) => ({ ...value, rooms: { ...value.rooms, [room]: pin } }));
  }

  async drop(room: Id): Promise<void> {
    await this.section.update((value) => {
      const { [room]: _dropped, ...rooms } = value.rooms;
      return { ...value, rooms };
    });
  }

  private get section(): Section<z.infer<typeof sectionSchema>> {
    return (this.known ??= this.client.accounts.section('rooms.pins', sectionSchema, { rooms: {} }));
  }
}

/** Whether a member has said yes to their present membership, and not only to an earlier one. */
export function hasJoined(graph: RoomGraph, account: Id, pin: Pin | undefined): boolean {
  const { state } = graph;
  if (account === state.owner) return true;
  if (!pin || !graph.knows(pin.heads)) return false;
  const pinned = graph.stateAt(pin.heads);
  return pin.awaited !== undefined || state.exitsOf(account).every(({ block }) => pinned.contains(block));
}
