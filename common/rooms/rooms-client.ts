import type { PeerClient } from '../client/peer-client.ts';
import type { Bundle } from '../crypto/identity.ts';
import { type Id, idSchema } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';
import { findByName } from './client/find-room.ts';
import { HeldRooms } from './client/held-rooms.ts';
import { foundingBlocks, profileChanges, type RoomDetails, settingsChanges } from './client/new-room.ts';
import { type InvitationView, type MemberView, People } from './client/people.ts';
import { type Outcome, outcomeSoFar, pin, submit } from './client/submit.ts';
import { RoomViews } from './client/views.ts';
import { certifyAgent } from './graph/certificates.ts';
import type { Change } from './graph/changes.ts';
import type { RoomState } from './graph/room-state.ts';
import type { Role } from './roles.ts';
import type { RoomView } from './room-view.ts';

export type RoomEvents = {
  /** Also when the room is new to the account, gone from it, or its agent came or went. */
  'rooms.changed': { room: Id };
};

/** A guest without the graph gets the room's id as the epoch, and no heads. */
export interface ChannelTarget {
  agent: Id;
  bundle: Bundle;
  epoch: Id;
  heads: Id[];
  roomKey?: Uint8Array;
}

export class RoomsClient {
  readonly held: HeldRooms;
  readonly views: RoomViews;
  private readonly people: People;

  constructor(private readonly client: PeerClient) {
    this.held = new HeldRooms(client);
    this.views = new RoomViews(client);
    this.people = new People(client);
  }

  /** The rooms that the account has joined, by name. Offline, those last seen. */
  list(): Promise<RoomView[]> {
    return this.views.list();
  }

  get(room: Id): Promise<RoomView> {
    return this.views.get(room);
  }

  async find(nameOrId: string): Promise<RoomView> {
    return idSchema.safeParse(nameOrId).success
      ? this.get(nameOrId)
      : findByName(await this.list(), nameOrId);
  }

  async create(details: RoomDetails & { name: string }): Promise<RoomView> {
    const blocks = await foundingBlocks(await this.client.identity(), details);
    const room = await this.held.load(blocks[0].id);
    await room.replica.propose(blocks, []);
    await pin(this.client, room);
    return this.get(room.replica.room);
  }

  async update(id: Id, details: RoomDetails): Promise<Outcome> {
    const room = await this.held.openLatest(id);
    const seals = details.name !== undefined || details.avatar !== undefined;
    const profile = seals ? profileChanges(await this.held.presentKey(room), details) : [];
    const changes = [...profile, ...settingsChanges(details, room.replica.state.settings)];
    return changes.length > 0 ? submit(this.client, room, changes) : outcomeSoFar(this.client, room);
  }

  /** The drive and its files stay. */
  async delete(id: Id): Promise<void> {
    await submit(this.client, await this.held.open(id), [{ type: 'delete' }]);
  }

  /**
   * Signs the graph's half of attaching, and resolves to the heads that the agent must hold. With `reviewed`,
   * the heads at which the owner saw the members, it fails if anyone has been let in since.
   */
  async attach(id: Id, agent: Id, reviewed?: Id[]): Promise<Id[]> {
    const [room, { bundle }] = await Promise.all([this.held.openLatest(id), this.client.agents.get(agent)]);
    const { graph } = room.replica;
    const { state } = graph;
    if (reviewed && !isCoveredBy(state, graph.stateAt(reviewed))) {
      throw new NanoError('conflict', 'The room’s members have changed since you looked. Review them again.');
    }
    if (state.agent?.id === agent) return graph.heads;
    const serial =
      Math.max(0, ...[...state.ledger.attachments.values()].flat().map(({ change }) => change.serial)) + 1;
    const certificate = certifyAgent(await this.client.identity(), id, bundle, serial);
    if (state.attachments.length > 0) await this.detach(id);
    await submit(this.client, room, [{ type: 'attach', ...certificate }]);
    return graph.heads;
  }

  async detach(id: Id): Promise<void> {
    const room = await this.held.openLatest(id);
    const changes = room.replica.state.attachments.map(({ id: agent }): Change => ({
      type: 'detach',
      agent,
    }));
    if (changes.length > 0) await submit(this.client, room, changes);
  }

  /** For an agent that is being revoked. */
  async detachEverywhere(agent: Id): Promise<void> {
    for (const room of (await this.held.survey()).joined) {
      const { owner, attachments } = room.replica.state;
      if (owner !== this.client.principal.id || !attachments.some(({ id }) => id === agent)) continue;
      await submit(this.client, room, [{ type: 'detach', agent }]);
    }
  }

  members(room: Id): Promise<MemberView[]> {
    return this.people.members(room);
  }

  /** Resolves to the account's id. */
  invite(room: Id, username: string, roles: Role[] = []): Promise<Id> {
    return this.people.invite(room, username, roles);
  }

  invitations(): Promise<InvitationView[]> {
    return this.people.invitations();
  }

  accept(room: Id): Promise<void> {
    return this.people.accept(room);
  }

  /** Also declines an invitation. */
  leave(room: Id): Promise<void> {
    return this.people.leave(room);
  }

  /** Before the account is deleted: leaves other people's rooms. The relay drops the account's own. */
  async leaveAll(): Promise<void> {
    const { joined, invited } = await this.held.survey();
    for (const { replica } of [...joined, ...invited]) {
      if (replica.state.owner !== this.client.principal.id) await this.leave(replica.room);
    }
  }

  changeRoles(
    room: Id,
    member: Id,
    { add = [], drop = [] }: { add?: Role[]; drop?: Role[] },
  ): Promise<Outcome> {
    return this.people.changeRoles(room, member, add, drop);
  }

  remove(room: Id, member: Id): Promise<Outcome> {
    return this.people.remove(room, member);
  }

  /** Waits for what a device that stays connected does by itself: new keys, admissions, deliveries. */
  async tend(): Promise<void> {
    const { joined } = await this.held.survey();
    await Promise.allSettled(joined.map((room) => this.held.tend(room)));
  }

  async channelTarget(id: Id): Promise<ChannelTarget> {
    const { guest } = this.client.links;
    if (guest.room) {
      const { link, agent } = await guest.visit(id);
      if (!agent) throw noDrive();
      if (link.kind !== 'room') return { agent: agent.id, bundle: agent.bundle, epoch: id, heads: [] };
    }
    const { replica } = await this.held.open(id);
    const keyring = await replica.keyring();
    const { agent, epoch, heads } = replica.state;
    if (!agent) throw noDrive();
    return { agent: agent.id, bundle: agent.change.agent, epoch, heads, roomKey: keyring.find(epoch) };
  }

  /** Throws `not-ready` if the relay does not hand these blocks over. */
  async ensureHeads(id: Id, heads: Id[]): Promise<void> {
    if (heads.length > 0) await (await this.held.load(id)).replica.ensureHeads(heads);
  }

  async postingState(id: Id): Promise<{ heads: Id[]; epoch: Id; key: Uint8Array }> {
    const { heads, epoch, key } = await this.held.presentKey(await this.held.open(id));
    return { heads, epoch, key };
  }

  async epochKey(id: Id, epoch: Id): Promise<Uint8Array> {
    const { replica } = await this.held.open(id);
    await replica.ensureHeads([epoch]);
    return (await replica.keyring()).require(epoch);
  }

  /** At these heads, or else as the room is now. Not for pages. */
  async stateAt(id: Id, heads?: Id[]): Promise<RoomState> {
    const { replica } = await this.held.open(id);
    await replica.ensureHeads(heads ?? []);
    return replica.graph.stateAt(heads ?? replica.graph.heads);
  }
}

/** Whether nobody can do more now than when the owner looked. */
function isCoveredBy(now: RoomState, reviewed: RoomState): boolean {
  const rolesWereSeen = now.members.every(({ id, roles }) => {
    const seen = reviewed.rankOf(id).roles;
    return roles.every((role) => seen.includes(role));
  });
  return rolesWereSeen && [...now.links().keys()].every((link) => reviewed.link(link));
}

function noDrive(): NanoError {
  return new NanoError('no-drive', 'This room has no folder attached yet.');
}
