import type { Bundle, Principal } from '../../crypto/identity.ts';
import type { Id } from '../../encoding/schemas.ts';
import { NanoError } from '../../errors.ts';
import { isModerator, type Rank } from '../roles.ts';
import { byAge, type Clock, type History, includes, precedes } from './history.ts';
import type { EntryOf, Ledger, LinkEntry } from './ledger.ts';
import { Merge } from './merge.ts';

export interface Member extends Rank {
  id: Id;
  bundle: Bundle;
}

export interface Attachment extends EntryOf<'attach'> {
  id: Id;
}

/** A removal, or a member's own leaving. */
export interface Exit {
  block: Id;
  left: boolean;
  lastMessage?: Id;
}

/** A change of roles that left someone who was a moderator or an admin neither. */
export interface Demotion {
  block: Id;
  lastMessage?: Id;
}

export type LinkStatus = 'open' | 'expired' | 'revoked' | 'used' | 'unknown';

/** A room as of some heads. It never changes, whatever blocks the graph gets later. */
export class RoomState {
  private readonly clock: Clock;
  private readonly merge: Merge;
  private knownMembers?: Member[];
  private knownEpoch?: Id;

  constructor(
    readonly ledger: Ledger,
    private readonly history: History,
    readonly heads: Id[],
  ) {
    this.clock = history.clockOf(heads);
    this.merge = new Merge(ledger, this.clock);
  }

  get room(): Id {
    return this.ledger.room;
  }

  get owner(): Id {
    return this.ledger.owner;
  }

  get deleted(): boolean {
    return this.ledger.deletions.some((node) => includes(this.clock, node));
  }

  contains(block: Id): boolean {
    return this.history.has(block) && includes(this.clock, this.history.get(block));
  }

  precedes(earlier: Id, later: Id): boolean {
    return precedes(this.history.get(earlier), this.history.get(later));
  }

  get settings(): { links: boolean; board: boolean } {
    const board =
      this.merge.restrictions('posting').length > 0 && this.merge.permissions('posting').length === 0;
    return { links: this.merge.permissions('links').length > 0, board };
  }

  /** The owner first. */
  get members(): Member[] {
    this.knownMembers ??= [this.owner, ...this.ledger.grants.keys()].flatMap((id) => {
      const rank = this.rankOf(id);
      const bundle = rank.roles.length > 0 && this.bundleOf(id);
      return bundle ? [{ id, bundle, ...rank }] : [];
    });
    return this.knownMembers;
  }

  rankOf(account: Id): Rank {
    return this.merge.rankOf(account);
  }

  isMember(account: Id): boolean {
    return account === this.owner || this.membershipOf(account) !== undefined;
  }

  membershipOf(account: Id): EntryOf<'grant'> | undefined {
    return this.merge.memberships(account)[0];
  }

  /** Of a present or former member. */
  bundleOf(account: Id): Bundle | undefined {
    if (account === this.owner) return this.ledger.ownerBundle;
    const grant =
      this.membershipOf(account) ??
      this.ledger.grants.all(account).find(({ node }) => this.contains(node.id));
    return grant?.change.member;
  }

  mayPost(account: Id): boolean {
    return this.settings.board ? this.mayModerate(account) : this.isMember(account);
  }

  mayModerate(account: Id): boolean {
    return isModerator(this.rankOf(account));
  }

  /** Oldest first. */
  exitsOf(account: Id): Exit[] {
    const exits = this.merge.restrictions(`member/${account}`).sort((a, b) => byAge(a.node, b.node));
    return exits.map(({ node, change }) => ({
      block: node.id,
      left: change.type === 'leave',
      lastMessage: 'lastMessage' in change ? change.lastMessage : undefined,
    }));
  }

  demotionsOf(account: Id): Demotion[] {
    const drops = [
      ...this.merge.restrictions(`role/${account}/moderator`),
      ...this.merge.restrictions(`role/${account}/admin`),
    ];
    return drops.flatMap(({ node, change }) => {
      const stays = new RoomState(this.ledger, this.history, [node.id]).mayModerate(account);
      return change.type !== 'roles' || stays ? [] : [{ block: node.id, lastMessage: change.lastMessage }];
    });
  }

  /** More than one only when the owner attached different agents at once. */
  get attachments(): Attachment[] {
    return [...this.ledger.attachments].flatMap(([id, entries]) => {
      const entry = this.merge.standing(entries, [`agent/${id}`]).at(-1);
      return entry ? [{ id, ...entry }] : [];
    });
  }

  get agent(): Attachment | undefined {
    const [only, rival] = this.attachments;
    return rival ? undefined : only;
  }

  /** A link or an invitation that works at this time. */
  link(id: Id, now: number = Date.now()): LinkEntry | undefined {
    const entry = this.merge.link(id);
    return entry && now < (entry.change.expires ?? Infinity) ? entry : undefined;
  }

  links(now: number = Date.now()): Map<Id, LinkEntry> {
    const open = new Map<Id, LinkEntry>();
    for (const id of this.ledger.links.keys()) {
      const entry = this.link(id, now);
      if (entry) open.set(id, entry);
    }
    return open;
  }

  linkStatus(id: Id, now: number = Date.now()): LinkStatus {
    if (!this.ledger.links.all(id).some(({ node }) => this.contains(node.id))) return 'unknown';
    if (this.merge.restrictions(`link/${id}`).some(({ change }) => change.type === 'grant')) return 'used';
    if (!this.merge.link(id)) return 'revoked';
    return this.link(id, now) ? 'open' : 'expired';
  }

  /** Whether this principal gets the graph and the room key: a member, a whole-room link or the agent. */
  isInsider({ kind, id }: Principal, now: number = Date.now()): boolean {
    if (this.deleted) return false;
    if (kind === 'account') return this.isMember(id);
    if (kind === 'agent') return this.agent?.id === id;
    const change = this.link(id, now)?.change;
    return change?.type === 'link' && change.kind === 'room';
  }

  /** Everyone for whom `isInsider` holds. */
  insiders(now: number = Date.now()): Map<Id, Bundle> {
    const insiders = new Map(this.members.map(({ id, bundle }) => [id, bundle]));
    for (const [id, { change }] of this.links(now)) {
      if (change.type === 'link' && change.kind === 'room' && !insiders.has(id))
        insiders.set(id, change.bundle);
    }
    const { agent } = this;
    return agent ? insiders.set(agent.id, agent.change.agent) : insiders;
  }

  profile(field: 'name' | 'avatar'): EntryOf<'profile'> | undefined {
    return this.merge.standing(this.ledger.profile.all(field)).at(-1);
  }

  /** Epochs that count, oldest first. A detached agent's do not. */
  get epochs(): EntryOf<'epoch'>[] {
    return this.merge.standing([...this.ledger.epochs.values()]);
  }

  get epoch(): Id {
    this.knownEpoch ??= this.epochs.at(-1)?.node.id;
    if (this.knownEpoch) return this.knownEpoch;
    throw new NanoError('malformed', 'This room has no key.');
  }
}
