import * as z from 'zod';
import { idOf, type Principal } from '../../common/crypto/identity.ts';
import { emptySchema, type Id } from '../../common/encoding/schemas.ts';
import { changesOf } from '../../common/rooms/graph/block.ts';
import type { Node } from '../../common/rooms/graph/history.ts';
import type { RoomState } from '../../common/rooms/graph/room-state.ts';
import { StoredGraph } from '../../common/rooms/graph/stored-graph.ts';
import { type Acceptance, acceptanceSchema, type RoomStatus } from '../../common/rooms/messages.ts';
import type { Store, StoreWrite } from '../../common/store/store.ts';
import { Table } from '../../common/store/table.ts';

/** About what the key and the signature of a block take. */
const RECORD_BYTES = 256;

/** What the relay keeps beside the blocks. */
export class RoomTables {
  /** By `principal/room`: every room that an account or an agent may be in. */
  readonly seats: Table<{ owned: boolean }>;
  /** By `room/account`: members who have not answered their invitation. */
  readonly invited: Table<object>;
  /** By `room/invitation`. */
  readonly acceptances: Table<Acceptance>;

  constructor(readonly store: Store) {
    this.seats = new Table(store, 'rooms.seats', z.object({ owned: z.boolean() }));
    this.invited = new Table(store, 'rooms.invited', emptySchema);
    this.acceptances = new Table(store, 'rooms.acceptances', acceptanceSchema);
  }

  async clear(room: Id): Promise<void> {
    for (const table of [this.invited, this.acceptances]) await table.clear(`${room}/`);
  }
}

/** One room as the relay holds it. The graph is empty if there is no such room. */
export class StoredRoom {
  private constructor(
    private readonly tables: RoomTables,
    readonly graph: StoredGraph,
    readonly invited: Set<Id>,
    private readonly acceptances: Acceptance[],
  ) {}

  static async load(tables: RoomTables, room: Id): Promise<StoredRoom> {
    const prefix = `${room}/`;
    const graph = await StoredGraph.load(tables.store, room);
    const invited = (await tables.invited.entries({ prefix })).map(([key]) => key.slice(prefix.length));
    return new StoredRoom(tables, graph, new Set(invited), await tables.acceptances.values({ prefix }));
  }

  get id(): Id {
    return this.graph.room;
  }

  /** Undefined if the room never existed, or was deleted. */
  get state(): RoomState | undefined {
    return this.graph.isEmpty || this.graph.state.deleted ? undefined : this.graph.state;
  }

  /** Acceptances of invitations that are still open. */
  get waiting(): Acceptance[] {
    const { state } = this;
    return this.acceptances.filter(
      ({ invitation, member }) => state?.link(invitation) && !state.isMember(idOf(member)),
    );
  }

  standingOf(principal: Principal): RoomStatus['standing'] {
    if (this.graph.isEmpty) return 'unknown';
    if (this.state?.isInsider(principal)) return this.invited.has(principal.id) ? 'invited' : 'in';
    if (this.waiting.some(({ member }) => idOf(member) === principal.id)) return 'waiting';
    return this.headsFor(principal).length > 0 ? 'out' : 'unknown';
  }

  /** How far a principal may read: everything for an insider, and otherwise up to whatever put them out. */
  headsFor(principal: Principal): Id[] {
    if (this.graph.isEmpty) return [];
    const { state } = this.graph;
    if (state.deleted) return state.ledger.deletions.slice(0, 1).map(({ id }) => id);
    if (state.isInsider(principal)) return state.heads;
    if (principal.kind === 'link') return [];
    const isAgent = principal.kind === 'agent';
    if (!(isAgent ? state.ledger.attachments : state.ledger.grants).has(principal.id)) return [];
    const exits = state.ledger.restrictions.all(`${isAgent ? 'agent' : 'member'}/${principal.id}`);
    return exits.slice(-1).map(({ node }) => node.id);
  }

  /** About what its blocks take on the disk. A deleted room keeps only the first and the deletion. */
  get storedBytes(): number {
    const { history, isEmpty } = this.graph;
    if (isEmpty || this.state) return history.bytes + history.size * RECORD_BYTES;
    const kept = [history.get(this.id), ...this.graph.state.ledger.deletions];
    return kept.reduce((sum, { signed }) => sum + signed.body.length + RECORD_BYTES, 0);
  }

  save(also: StoreWrite[]): Promise<void> {
    return this.graph.save((blocks) => [...also, ...blocks.flatMap((block) => this.seat(block))]);
  }

  async join(account: Id): Promise<void> {
    await this.tables.invited.delete(`${this.id}/${account}`);
    this.invited.delete(account);
  }

  acceptanceOf(invitation: Id): Acceptance | undefined {
    return this.acceptances.find((acceptance) => acceptance.invitation === invitation);
  }

  async accept(acceptance: Acceptance): Promise<void> {
    await this.tables.acceptances.put(`${this.id}/${acceptance.invitation}`, acceptance);
    this.acceptances.push(acceptance);
  }

  private seat(block: Node): StoreWrite[] {
    const { seats, invited } = this.tables;
    const seating = (id: Id, owned = false): StoreWrite => seats.putting(`${id}/${this.id}`, { owned });
    return changesOf(block).flatMap((change) => {
      if (change.type === 'create') return seating(block.signer, true);
      if (change.type === 'attach') return seating(idOf(change.agent));
      if (change.type !== 'grant') return [];
      const member = idOf(change.member);
      const key = `${this.id}/${member}`;
      this.invited[change.acceptance ? 'delete' : 'add'](member);
      return [seating(member), change.acceptance ? invited.deleting(key) : invited.putting(key, {})];
    });
  }
}
