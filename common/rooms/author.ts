import { KeyedQueue } from '../async/keyed-queue.ts';
import { retry } from '../async/retry.ts';
import { idOf } from '../crypto/identity.ts';
import { hasCode, NanoError } from '../errors.ts';
import { CLOCK_TOLERANCE_MS, relayTime } from '../time/relay-clock.ts';
import { type Block, type Request, signBlock } from './graph/block.ts';
import { isAccepted } from './graph/certificates.ts';
import { type Change, cutsAccess } from './graph/changes.ts';
import type { RoomState } from './graph/room-state.ts';
import { freshnessOf, keysForNewcomers, keyUpkeep } from './keys/epochs.ts';
import { MAX_LINKS, MAX_MEMBERS } from './limits.ts';
import { rosterCall } from './messages.ts';
import type { Replica } from './replica.ts';

const ATTEMPTS = 8;

/** Signs a room's blocks, as its owner or as its agent, and keeps the keys in step with them. */
export class Author {
  private readonly turns = new KeyedQueue();

  constructor(private readonly replica: Replica) {}

  /** Enters the owner's own changes, or else a member's request. */
  commit(changes: Change[], request?: Request): Promise<void> {
    const all = [...changes, ...(request?.changes ?? [])];
    return this.turns.run('', async () => {
      if (all.some(cutsAccess)) return this.cut(all, changes, request);
      await this.enter(async (state) => {
        // The relay may have stored an earlier try whose answer was lost.
        if (request && state.ledger.requests.has(request.id)) return undefined;
        return this.compose(state, all, changes, request);
      });
    });
  }

  /** Replaces a stale key, hands the key to whoever lacks it, and enters those who accepted an invitation. */
  tend(): Promise<void> {
    return this.turns.run('', async () => {
      await this.enterUnasked(async (state) =>
        (await this.isDueOnlyHere(state)) ? [] : keyUpkeep(state, await this.replica.keyring()),
      );
      if (this.replica.status?.waiting) await this.enterUnasked((state) => this.admissions(state));
    });
  }

  /** For a member's leaving, the one block that needs neither owner nor agent. */
  leave(change: Change): Promise<void> {
    return this.enter((state) => this.sign(state, [change]));
  }

  /** What takes access away holds on this device first, whatever the relay then does with it. */
  private async cut(all: Change[], changes: Change[], request?: Request): Promise<void> {
    const { replica } = this;
    await replica.catchUp();
    if (request && replica.state.ledger.requests.has(request.id)) return;
    await replica.keep(await this.compose(replica.state, all, changes, request));
    const { state } = replica;
    const rekeying = state.deleted ? [] : await keyUpkeep(state, await replica.keyring());
    if (rekeying.length > 0) await replica.keep(await this.sign(state, rekeying));
    await replica.sync();
  }

  /**
   * Whether a link has expired by this clock alone, which must not lock its guests out. A relay that lies about
   * the time gains nothing: it could as well refuse the new epoch.
   */
  private async isDueOnlyHere(state: RoomState): Promise<boolean> {
    if (freshnessOf(state) !== 'due' || freshnessOf(state, -Infinity) !== 'fresh') return false;
    const latest = (await relayTime(this.replica.host.connection)) + CLOCK_TOLERANCE_MS;
    return freshnessOf(state, latest) === 'fresh';
  }

  private enterUnasked(find: (state: RoomState) => Promise<Change[]>): Promise<void> {
    return this.enter(async (state) => {
      const changes = state.deleted ? [] : await find(state);
      return changes.length > 0 ? this.compose(state, changes, changes) : undefined;
    });
  }

  /** Composes the block again whenever someone else was quicker, so that honest devices rarely fork. */
  private enter(compose: (state: RoomState) => Promise<Block | undefined>): Promise<void> {
    const attempt = async (): Promise<void> => {
      const block = await compose(this.replica.state);
      if (!block) return;
      this.replica.graph.check(block);
      await this.replica.propose([block], block.parents).catch(async (error) => {
        if (hasCode(error, 'conflict')) await this.replica.sync();
        throw error;
      });
    };
    return retry(attempt, { attempts: ATTEMPTS, shouldRetry: (error) => hasCode(error, 'conflict') });
  }

  private async compose(
    state: RoomState,
    all: Change[],
    changes: Change[],
    request?: Request,
  ): Promise<Block> {
    checkRoomFor(state, all);
    const keys = await keysForNewcomers(state, await this.replica.keyring(), all);
    return this.sign(state, [...changes, ...keys], request);
  }

  private async sign(state: RoomState, changes: Change[], request?: Request): Promise<Block> {
    const { room } = state;
    const parents = changes[0]?.type === 'delete' ? [room] : state.heads;
    return signBlock(await this.replica.host.identity(), {
      room,
      parents,
      changes,
      request: request?.signed,
    });
  }

  private async admissions(state: RoomState): Promise<Change[]> {
    const { room } = state;
    const { acceptances } = await this.replica.host.connection.call(rosterCall, { room });
    const grants = new Map<string, Change>();
    for (const { invitation, member, signature } of acceptances) {
      const change = state.link(invitation)?.change;
      if (change?.type !== 'invitation' || state.isMember(idOf(member))) continue;
      if (!(await isAccepted(change.bundle, room, member, signature))) continue;
      grants.set(invitation, {
        type: 'grant',
        member,
        roles: change.roles,
        acceptance: { invitation, signature },
      });
    }
    return [...grants.values()].slice(0, freePlaces(state));
  }
}

export function freePlaces(state: RoomState): number {
  return Math.max(0, MAX_MEMBERS - (state.members.length - 1));
}

export function roomIsFull(): NanoError {
  return new NanoError('limit-exceeded', `A room holds at most ${MAX_MEMBERS} members beside its owner.`);
}

function checkRoomFor(state: RoomState, changes: Change[]): void {
  const grants = changes.filter(({ type }) => type === 'grant').length;
  if (grants > 0 && grants > freePlaces(state)) throw roomIsFull();
  const links = changes.filter(({ type }) => type === 'link' || type === 'invitation').length;
  if (links > 0 && state.links().size + links > MAX_LINKS) {
    throw new NanoError('limit-exceeded', `A room has at most ${MAX_LINKS} links and invitations at a time.`);
  }
}
