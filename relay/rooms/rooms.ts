import mitt, { type Emitter } from 'mitt';
import type { Service } from '../../common/async/service.ts';
import type { Principal } from '../../common/crypto/identity.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import type { RegistrationPass } from '../../common/links/invitation-keys.ts';
import type { RoomState } from '../../common/rooms/graph/room-state.ts';
import { type RoomStatus, statusNotice } from '../../common/rooms/messages.ts';
import type { Peer } from '../peers/peer.ts';
import type { Relay } from '../relay.ts';
import { Blocks } from './blocks.ts';
import { Guests } from './guests.ts';
import { Invitations } from './invitations.ts';
import { Shelf } from './shelf.ts';
import type { StoredRoom } from './stored-room.ts';

/** Stores the rooms' graphs, and answers the other features' questions. Its checks only save the agents work. */
export class Rooms implements Service {
  readonly events: Emitter<{ changed: { room: Id }; deleted: { room: Id } }> = mitt();
  readonly shelf: Shelf;
  private readonly guests: Guests;
  private readonly invitations: Invitations;
  private readonly chores = new Set<Promise<void>>();

  constructor(private readonly relay: Relay) {
    this.shelf = new Shelf(relay.store);
    new Blocks(relay, this);
    this.guests = new Guests(relay, this);
    this.invitations = new Invitations(relay, this);
    relay.peers.events.on('signedIn', (peer) => this.inBackground(this.announcePresence(peer)));
    relay.peers.events.on('left', (peer) => this.inBackground(this.announcePresence(peer)));
  }

  async start(): Promise<void> {
    this.relay.accounts.events.on('removed', (account) => this.inBackground(this.dropRoomsOf(account)));
  }

  async stop(): Promise<void> {
    await Promise.all(this.chores);
  }

  async stateOf(room: Id): Promise<RoomState | undefined> {
    return (await this.shelf.get(room)).state;
  }

  async agentOf(room: Id): Promise<Id | undefined> {
    return (await this.stateOf(room))?.agent?.id;
  }

  /** Whether the principal's requests are worth passing on to the room's agent. */
  async mayReach(room: Id, { kind, id }: Principal): Promise<boolean> {
    const state = await this.stateOf(room);
    if (kind === 'link') return state?.link(id)?.change.type === 'link';
    return kind === 'account' && state?.isMember(id) === true;
  }

  /** Who may read the chat: members who have joined, and whole-room links. */
  async audience(room: Id): Promise<Id[]> {
    const { state, invited } = await this.shelf.get(room);
    const agent = state?.agent?.id;
    return [...(state?.insiders().keys() ?? [])].filter((id) => id !== agent && !invited.has(id));
  }

  admitsRegistration(pass: RegistrationPass, email: string): Promise<boolean> {
    return this.invitations.admitsRegistration(pass, email);
  }

  statusOf(room: StoredRoom, principal: Principal): RoomStatus {
    const standing = room.standingOf(principal);
    const isInside = standing === 'in' || standing === 'invited';
    return {
      room: room.id,
      standing,
      heads: room.headsFor(principal),
      agentOnline: isInside && this.isAgentOnline(room),
      invited: isInside ? room.invited.size : 0,
      waiting: isInside ? room.waiting.length : 0,
    };
  }

  isAgentOnline({ state }: StoredRoom): boolean {
    const agent = state?.agent?.id;
    return (
      agent !== undefined && this.relay.peers.of(agent).some(({ principal }) => principal?.kind === 'agent')
    );
  }

  /** Tells everyone who is in the room, or was in `before`. */
  announce(room: StoredRoom, before?: RoomState, except?: Peer): void {
    const states = [room.state, before].filter((state) => state !== undefined);
    const insiders = new Set(states.flatMap((state) => [...state.insiders().keys()]));
    for (const peer of [...insiders].flatMap((id) => this.relay.peers.of(id))) {
      if (peer !== except && peer.principal?.kind !== 'link') this.tell(peer, room);
    }
    this.guests.review(room, before);
  }

  tell(peer: Peer, room: StoredRoom): void {
    peer.rpc.notify(statusNotice, this.statusOf(room, peer.require()));
  }

  private async announcePresence({ principal }: Peer): Promise<void> {
    if (principal?.kind !== 'agent') return;
    for (const seat of await this.shelf.seatsOf(principal.id)) {
      const room = await this.shelf.get(seat.room);
      if (room.state?.agent?.id === principal.id) this.announce(room);
    }
  }

  private async dropRoomsOf(account: Id): Promise<void> {
    for (const { room: id, owned } of await this.shelf.seatsOf(account)) {
      if (!owned) continue;
      const before = await this.stateOf(id);
      await this.shelf.change(id, () => this.shelf.erase(id));
      await this.relay.quota.release(`blocks/${id}`);
      this.announce(await this.shelf.get(id), before);
      this.events.emit('deleted', { room: id });
    }
    await this.shelf.tables.seats.clear(`${account}/`);
  }

  private inBackground(work: Promise<void>): void {
    const chore = work.catch(this.relay.report).finally(() => this.chores.delete(chore));
    this.chores.add(chore);
  }
}
