import mitt, { type Emitter } from 'mitt';
import type { Service } from '../../common/async/service.ts';
import type { Bundle, Principal } from '../../common/crypto/identity.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Grant } from '../../common/rooms/grant.ts';
import { holdersOf } from '../../common/rooms/keys/epochs.ts';
import { statusNotice } from '../../common/rooms/messages.ts';
import { Replica, type ReplicaHost } from '../../common/rooms/replica.ts';
import type { Agent } from '../agent.ts';
import { FollowedRoom, notServed } from './followed-room.ts';
import { grantOf } from './grants.ts';
import { serveRoomChanges } from './room-changes.ts';

export interface HandshakeInfo {
  bundle: Bundle;
  /** A guest without the graph gets the room's id as the epoch, and no heads. */
  epoch: Id;
  heads: Id[];
  /** Only if the principal holds it. */
  roomKey?: Uint8Array;
}

/** Decides who may do what, from the graphs of the rooms that this agent serves. */
export class Rooms implements Service {
  /** After `changed`, a principal that was authorized before may no longer be. */
  readonly events: Emitter<{ changed: { room: Id } }> = mitt();
  private readonly followed = new Map<Id, Promise<FollowedRoom>>();
  private readonly host: ReplicaHost;

  constructor(private readonly agent: Agent) {
    this.host = {
      connection: agent.connection,
      store: agent.store,
      principal: () => ({ kind: 'agent', id: agent.identity.id }),
      identity: async () => agent.identity,
      changed: ({ room }) => this.changed(room),
    };
    serveRoomChanges(agent, this);
    agent.connection.handlers.on(statusNotice, async (status) => {
      if (this.configured.includes(status.room)) await (await this.follow(status.room)).hear(status);
    });
    agent.connection.events.on('online', () => this.forEach(this.configured, (room) => room.catchUp()));
    agent.config.events.on('changed', () => {
      this.forEach(this.configured, (room) => room.refusal && room.catchUp());
      for (const room of this.followed.keys()) this.changed(room);
    });
  }

  async start(): Promise<void> {
    await Promise.all(this.configured.map((room) => this.follow(room)));
  }

  async stop(): Promise<void> {
    for (const outcome of await Promise.allSettled(this.followed.values())) {
      if (outcome.status === 'rejected') continue;
      outcome.value.close();
      await outcome.value.settled();
    }
  }

  async authorize(room: Id, principal: Principal): Promise<Grant> {
    const { replica } = await this.served(room);
    const keyring = await replica.keyring();
    // The relay may have let in a new link's guest before its word of that link got here.
    if (principal.kind === 'link' && replica.state.linkStatus(principal.id) === 'unknown')
      await replica.sync();
    return grantOf(replica.state, keyring, principal);
  }

  async handshakeInfo(room: Id, principal: Principal): Promise<HandshakeInfo> {
    const { replica } = await this.served(room);
    const keyring = await replica.keyring();
    const { state } = replica;
    const { epoch } = grantOf(state, keyring, principal);
    const bundle =
      principal.kind === 'link' ? state.link(principal.id)?.change.bundle : state.bundleOf(principal.id);
    if (!bundle) throw new NanoError('not-permitted', 'You are not in this room.');
    if (!state.isInsider(principal)) return { bundle, epoch: room, heads: [] };
    const roomKey = holdersOf(state).has(principal.id) ? keyring.require(epoch) : undefined;
    return { bundle, epoch, heads: state.heads, roomKey };
  }

  async ensureHeads(room: Id, heads: Id[]): Promise<void> {
    if (!this.configured.includes(room)) throw notServed();
    await (await this.follow(room)).replica.ensureHeads(heads);
  }

  async status(room: Id): Promise<{ served: boolean; reason?: string }> {
    try {
      await this.served(room);
      return { served: true };
    } catch (error) {
      if (error instanceof NanoError) return { served: false, reason: error.message };
      throw error;
    }
  }

  /** Throws unless both `remote.yml` and the graph attach the room here. */
  async served(id: Id): Promise<FollowedRoom> {
    if (!this.configured.includes(id)) throw notServed();
    const room = await this.follow(id);
    await room.caughtUp;
    const { refusal } = room;
    if (refusal) throw refusal;
    return room;
  }

  follow(id: Id): Promise<FollowedRoom> {
    let room = this.followed.get(id);
    if (!room) {
      room = Replica.load(this.host, id).then((replica) => new FollowedRoom(this.agent, replica));
      this.followed.set(id, room);
    }
    return room;
  }

  get configured(): Id[] {
    return this.agent.config.remote.drives.flatMap(({ rooms }) => rooms);
  }

  private changed(id: Id): void {
    this.events.emit('changed', { room: id });
    this.forEach([id], (room) => room.review());
  }

  private forEach(ids: Id[], act: (room: FollowedRoom) => unknown): void {
    for (const id of ids) this.follow(id).then(act).catch(this.agent.report);
  }
}
