import type { Profile } from '../../accounts/profiles.ts';
import { isTransient } from '../../async/retry.ts';
import type { PeerClient } from '../../client/peer-client.ts';
import type { Id } from '../../encoding/schemas.ts';
import { hasCode, NanoError } from '../../errors.ts';
import type { Change } from '../graph/changes.ts';
import { hasPowerFor } from '../graph/powers.ts';
import { rosterCall } from '../messages.ts';
import type { Replica } from '../replica.ts';
import { isModerator, OUTSIDER, outranks, type Rank, type Role, withAccess } from '../roles.ts';
import { type Outcome, outcomeSoFar, submit } from './submit.ts';

export interface MemberView extends Profile {
  roles: Role[];
  owner: boolean;
  verified: boolean;
  /** `removing` is out of the room, but its computer has not confirmed that yet. */
  status: 'joined' | 'invited' | 'removing';
}

export interface InvitationView {
  room: Id;
  name: string;
  avatar?: Uint8Array;
  /** A username. */
  from: string;
  /** Accepted through a link, and waiting for the owner or the room's computer. */
  waiting: boolean;
}

/** Who is in a room, and how they come and go. */
export class People {
  constructor(private readonly client: PeerClient) {}

  /** The owner, then the others by name. */
  async members(id: Id): Promise<MemberView[]> {
    const { accounts, rooms, trust } = this.client;
    const view = await rooms.get(id);
    const present = new Map(view.members.map((member) => [member.id, member.roles]));
    const removing = view.pending.flatMap((cut) => (cut.type === 'member' && cut.id ? cut.id : []));
    const [profiles, verified, invited] = await Promise.all([
      accounts.profiles([...new Set([...present.keys(), ...removing])]),
      trust.verified(),
      this.unanswered((await rooms.held.load(id)).replica),
    ]);
    const members = profiles.map((profile): MemberView => {
      const roles = present.get(profile.id);
      const status = !roles ? 'removing' : invited.has(profile.id) ? 'invited' : 'joined';
      return {
        ...profile,
        roles: roles ?? [],
        owner: profile.id === view.owner,
        verified: verified.includes(profile.id),
        status,
      };
    });
    return members.sort((a, b) => Number(b.owner) - Number(a.owner) || a.username.localeCompare(b.username));
  }

  async invite(id: Id, username: string, roles: Role[]): Promise<Id> {
    const [room, person] = await Promise.all([
      this.client.rooms.held.open(id),
      this.client.trust.resolve(username),
    ]);
    await submit(this.client, room, [{ type: 'grant', member: person.bundle, roles: withAccess(roles) }]);
    return person.id;
  }

  async invitations(): Promise<InvitationView[]> {
    const { accounts, rooms, principal } = this.client;
    const { invited, awaited } = await rooms.held.survey();
    const views = await Promise.all(
      invited.map(async (room) => {
        const { id, name, avatar, owner } = await rooms.views.of(room);
        const [inviter] = await accounts.profiles([
          room.replica.state.membershipOf(principal.id)?.actor ?? owner,
        ]);
        return { room: id, name, avatar, from: inviter?.username ?? '', waiting: false };
      }),
    );
    return [...views, ...awaited.map(([room, { name, from }]) => ({ room, name, from, waiting: true }))];
  }

  async accept(id: Id): Promise<void> {
    const { held } = this.client.rooms;
    const { replica } = await held.open(id);
    if (replica.state.owner === this.client.principal.id) return;
    await held.tellJoined(replica);
    await held.pins.set(id, { heads: replica.graph.heads });
    this.client.events.emit('rooms.changed', { room: id });
  }

  async leave(id: Id): Promise<void> {
    const { held } = this.client.rooms;
    const room = await held.open(id);
    const { replica, author } = room;
    const { id: account } = this.client.principal;
    if (account === replica.state.owner) {
      throw new NanoError('not-permitted', 'The owner cannot leave a room, but can delete it.');
    }
    const lastMessage = replica.status?.standing === 'invited' ? undefined : await this.lastMessageOf(id);
    const withdrawn = await this.withdrawals(replica, account, OUTSIDER);
    // If the agent cannot be reached, the relay still refuses these invitations.
    if (withdrawn.length > 0) await submit(this.client, room, withdrawn).catch(() => undefined);
    await author.leave({ type: 'leave', lastMessage });
    await held.forget(id);
  }

  async changeRoles(id: Id, member: Id, add: Role[], drop: Role[]): Promise<Outcome> {
    const room = await this.client.rooms.held.openLatest(id);
    if (drop.includes('access'))
      throw new NanoError('invalid-input', 'Every member has access. Remove them instead.');
    const { roles } = room.replica.state.rankOf(member);
    const change = {
      type: 'roles',
      member,
      add: withAccess(add).filter((role) => !roles.includes(role) && !drop.includes(role)),
      drop: roles.filter((role) => drop.includes(role)),
    } satisfies Change;
    if (change.add.length + change.drop.length === 0) return outcomeSoFar(this.client, room);
    const left = { owner: false, roles: [...roles, ...add].filter((role) => !drop.includes(role)) };
    const withdrawn = change.drop.length > 0 ? await this.withdrawals(room.replica, member, left) : [];
    const demotes = isModerator({ owner: false, roles: change.drop });
    const lastMessage = demotes ? await this.lastMessageOf(id) : undefined;
    return submit(this.client, room, [{ ...change, lastMessage }, ...withdrawn]);
  }

  async remove(id: Id, member: Id): Promise<Outcome> {
    const room = await this.client.rooms.held.open(id);
    const [lastMessage, withdrawn] = await Promise.all([
      this.lastMessageOf(id),
      this.withdrawals(room.replica, member, OUTSIDER),
    ]);
    return submit(this.client, room, [{ type: 'remove', member, lastMessage }, ...withdrawn]);
  }

  /** Invitations by username that have no answer yet end with their maker's right to make them. */
  private async withdrawals(replica: Replica, maker: Id, rankAfter: Rank): Promise<Change[]> {
    const invited = await this.unanswered(replica);
    const { state } = replica;
    const ownRank = state.rankOf(this.client.principal.id);
    return [...invited].flatMap((member) => {
      const grant = state.membershipOf(member);
      const ends = grant?.actor === maker && !hasPowerFor(rankAfter, grant.change);
      return ends && outranks(ownRank, state.rankOf(member)) ? [{ type: 'remove', member } as const] : [];
    });
  }

  private async unanswered({ room, status }: Replica): Promise<Set<Id>> {
    if (!status?.invited) return new Set();
    try {
      return new Set((await this.client.connection.call(rosterCall, { room })).invited);
    } catch (error) {
      if (isTransient(error)) return new Set();
      throw error;
    }
  }

  /** Trouble with the chat must not keep anyone in the room. */
  private async lastMessageOf(room: Id): Promise<Id | undefined> {
    try {
      return await this.client.chat.lastMessageOf(room);
    } catch (error) {
      if (hasCode(error, 'relay-offline', 'device-offline')) throw error;
      this.client.platform.report(error);
      return undefined;
    }
  }
}
