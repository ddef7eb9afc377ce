import { expect } from 'vitest';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { withAccess, type Role } from '../../common/rooms/roles.ts';
import type { TestUser } from '../support/accounts.ts';
import { outcomeOf } from '../support/rooms.ts';
import { insist, insistUntil } from './insist.ts';
import type { Random } from './random.ts';
import { Speaker } from './speaker.ts';

const MAX_OPEN_LINKS = 3;
const FAR_FUTURE = Date.UTC(2200, 0);

/**
 * The owner or an admin. They let one visitor in and out, change the visitor's roles, and make and revoke links.
 * An admin's changes go through the agent. Each removal, and each revoked link to the whole room, starts an epoch.
 */
export class Steward {
  readonly visitorsVoice: Speaker;
  /** The visitor's. None while they are out. */
  roles: Role[] = [];
  readonly counts = { grant: 0, remove: 0, roles: 0, link: 0, revoke: 0 };
  /** URLs by id. */
  readonly openLinks = new Map<string, string>();
  readonly revokedLinks = new Map<string, string>();
  /** A link whose answer was lost may exist or not. Each try has an expiry of its own, which tells them apart. */
  readonly unanswered = new Set<number>();
  private tries = 0;

  constructor(
    readonly client: PeerClient,
    readonly visitor: TestUser,
    private readonly room: string,
    private readonly random: Random,
  ) {
    this.visitorsVoice = new Speaker(visitor.client, room, random);
  }

  async step() {
    const visitorSteps = this.roles.length > 0 ? [this.changeRole, this.hearOut, this.remove] : [this.invite];
    const linkStep = this.random.below(MAX_OPEN_LINKS) < this.openLinks.size ? this.revoke : this.makeLink;
    await this.random.pick([...visitorSteps, linkStep])!.call(this);
  }

  private async invite() {
    const roles = this.random.pick<Role[]>([[], ['edit'], ['edit', 'share']])!;
    await insistUntil('already-exists', () =>
      this.client.rooms.invite(this.room, this.visitor.username, roles),
    );
    await insist(() => this.visitor.client.rooms.accept(this.room));
    this.roles = withAccess(roles);
    this.counts.grant++;
  }

  private async changeRole() {
    const role = this.random.pick<Role>(['edit', 'share', 'moderator'])!;
    const isHeld = this.roles.includes(role);
    const change = isHeld ? { drop: [role] } : { add: [role] };
    await insist(() => this.client.rooms.changeRoles(this.room, this.visitor.id, change));
    this.roles = withAccess(isHeld ? this.roles.filter((held) => held !== role) : [...this.roles, role]);
    this.counts.roles++;
  }

  /** What the visitor said must outlast the removal. */
  private async hearOut() {
    await this.visitorsVoice.post();
    await this.remove();
  }

  private async remove() {
    await insistUntil('not-found', () => this.client.rooms.remove(this.room, this.visitor.id));
    this.roles = [];
    this.counts.remove++;
    // It holds once it no longer shows as pending. The visitor's saved listing, which an outage brings up, is no access.
    const { held } = this.client.rooms;
    const pending = async () => held.confirmations.pending((await held.open(this.room)).replica.graph);
    await expect.poll(() => insist(pending), { timeout: 100_000 }).toEqual([]);
    const reading = insist(() => this.visitor.client.drives.list(this.room, 'shared', { fresh: true }));
    expect(['not-permitted', 'not-found']).toContain(await outcomeOf(reading));
  }

  private async makeLink() {
    const kind = this.random.pick(['room', 'folder'] as const)!;
    const { id, url, expires } = await insist(() => {
      const expires = FAR_FUTURE + ++this.tries;
      this.unanswered.add(expires);
      return this.client.links.create(this.room, { kind, path: 'shared', expires });
    });
    this.unanswered.delete(expires!);
    this.openLinks.set(id, url);
    this.counts.link++;
  }

  private async revoke() {
    const [id, url] = this.random.pick(this.openLinks)!;
    await insist(() => this.client.links.revoke(this.room, id));
    this.openLinks.delete(id);
    this.revokedLinks.set(id, url);
    this.counts.revoke++;
  }
}
