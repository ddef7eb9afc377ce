import { idOf } from '../../crypto/identity.ts';
import type { Id } from '../../encoding/schemas.ts';
import { OUTSIDER, OWNER, type Rank, ROLES } from '../roles.ts';
import { byAge, type Clock, includes, type Node, precedes } from './history.ts';
import type { Entry, EntryOf, Ledger, LinkEntry, Subject } from './ledger.ts';
import { hasPowerFor, rolesBehind } from './powers.ts';

/**
 * The rule by which concurrent blocks merge (docs/protocol/rooms.md, "Merging"). What a change gives stands
 * only if its block descends from every restriction on the same subject, and if its author's own right
 * stands too. Restrictions always stand. Nothing here depends on the order in which blocks arrived.
 */
export class Merge {
  /**
   * Judges all blocks in `clock`. With `author`, it judges instead what that change's author could rely on:
   * the permissions before the change, against the restrictions before it or concurrent with it.
   */
  constructor(
    private readonly ledger: Ledger,
    private readonly clock: Clock,
    private readonly author?: Entry,
    private readonly verdicts = new Map<Entry, boolean>(),
  ) {}

  /** The grants that make this account a member, oldest first. */
  memberships(member: Id): EntryOf<'grant'>[] {
    return this.standing(this.ledger.grants.all(member), [`member/${member}`]);
  }

  rankOf(member: Id): Rank {
    if (member === this.ledger.owner) return OWNER;
    const memberships = this.memberships(member);
    if (memberships.length === 0) return OUTSIDER;
    // Roles from an earlier membership must not come back with a new one.
    const isOfThisMembership = ({ node }: Entry): boolean =>
      memberships.some((grant) => includes(node.clock, grant.node));
    const roles = ROLES.filter(
      (role) => role === 'access' || this.permissions(`role/${member}/${role}`).some(isOfThisMembership),
    );
    return { owner: false, roles };
  }

  permissions(subject: Subject): Entry[] {
    return this.standing(this.ledger.permissions.all(subject), [subject]);
  }

  restrictions(subject: Subject): Entry[] {
    return this.ledger.restrictions.all(subject).filter((restriction) => this.binds(restriction));
  }

  /** A link or an invitation that still stands, whether or not its time is up. */
  link(id: Id): LinkEntry | undefined {
    const [entry, twin] = this.ledger.links.all(id).filter(({ node }) => this.sees(node));
    if (!entry || twin) return undefined;
    const { actor, change } = entry;
    const subjects: Subject[] = [`link/${id}`, `member/${actor}`];
    subjects.push(...rolesBehind(change).map((role) => `role/${actor}/${role}` as const));
    if (change.type === 'link') {
      if (this.permissions('links').length === 0) return undefined;
      subjects.push('links');
    }
    return hasPowerFor(this.rankOf(actor), change) ? this.standing([entry], subjects)[0] : undefined;
  }

  /** Those of `entries` that count, oldest first. */
  standing<E extends Entry>(entries: readonly E[], subjects: Subject[] = []): E[] {
    const seen = entries.filter(({ node }) => this.sees(node));
    if (seen.length === 0) return seen;
    const restrictions = subjects.flatMap((subject) => this.restrictions(subject));
    return seen
      .filter((entry) => restrictions.every(({ node }) => precedes(node, entry.node)) && this.isSound(entry))
      .sort((a, b) => byAge(a.node, b.node));
  }

  private sees(node: Node): boolean {
    return this.author ? precedes(node, this.author.node) : includes(this.clock, node);
  }

  private binds({ node, change }: Entry): boolean {
    if (this.sees(node)) return true;
    const { author } = this;
    if (!author || !includes(this.clock, node) || includes(node.clock, author.node)) return false;
    // Anyone can sign their own leaving on old parents, which must not undo what they did for others.
    if (change.type === 'leave') return false;
    // An invitation used twice admits nobody, unless both times for the same account.
    if (change.type !== 'grant' || author.change.type !== 'grant') return true;
    return idOf(change.member) !== idOf(author.change.member);
  }

  /** Every block was allowed at its parents, so only a concurrent one can take its ground away. */
  private isSound(entry: Entry): boolean {
    if (!entry.node.contested) return true;
    let verdict = this.verdicts.get(entry);
    if (verdict === undefined) {
      verdict = new Merge(this.ledger, this.clock, entry, this.verdicts).upholds(entry);
      this.verdicts.set(entry, verdict);
    }
    return verdict;
  }

  private upholds({ node, actor, change }: Entry): boolean {
    const detachments = node.signer === this.ledger.owner ? [] : this.restrictions(`agent/${node.signer}`);
    if (detachments.some((detachment) => !precedes(detachment.node, node))) return false;
    if (change.type === 'epoch') return true;
    if (change.type === 'grant' && change.acceptance)
      return this.link(change.acceptance.invitation) !== undefined;
    return hasPowerFor(this.rankOf(actor), change);
  }
}
