import { seal } from '../../crypto/envelope.ts';
import type { Bundle } from '../../crypto/identity.ts';
import { randomSecret } from '../../crypto/suite.ts';
import type { Id } from '../../encoding/schemas.ts';
import type { Change, ChangeOf } from '../graph/changes.ts';
import type { RoomState } from '../graph/room-state.ts';
import { sealToEach } from './boxes.ts';
import { commitmentTo, type Keyring } from './keyring.ts';

/** `due`: a holder left or expired, and posts go on. `exposed`: a holder was put out, and posts wait. */
export type Freshness = 'fresh' | 'due' | 'exposed';

const holdersByState = new WeakMap<RoomState, Set<Id>>();

/** Everyone who was given the present epoch's key, and whoever made it. */
export function holdersOf(state: RoomState): Set<Id> {
  let holders = holdersByState.get(state);
  if (!holders) {
    const start = state.ledger.epochs.get(state.epoch);
    const entries = start ? [start, ...state.ledger.keys.all(state.epoch)] : [];
    const known = entries.filter(({ node }) => state.contains(node.id));
    holders = new Set(known.flatMap(({ node, change }) => [node.signer, ...change.boxes.map(([id]) => id)]));
    holdersByState.set(state, holders);
  }
  return holders;
}

export function freshnessOf(state: RoomState, now: number = nowIn(state)): Freshness {
  const insiders = state.insiders(now);
  const gone = [...holdersOf(state)].filter((holder) => !insiders.has(holder));
  if (gone.length === 0) return 'fresh';
  const wentQuietly = (holder: Id): boolean =>
    state.linkStatus(holder, now) === 'expired' || merelyLeft(state, holder);
  return gone.every(wentQuietly) ? 'due' : 'exposed';
}

/** What the keys need: a new epoch, the present one for insiders who lack it, or nothing. */
export async function keyUpkeep(state: RoomState, keyring: Keyring): Promise<Change[]> {
  const insiders = state.insiders(nowIn(state));
  const wrapped = new Set(state.epochs.flatMap(({ change }) => change.wraps.map(([earlier]) => earlier)));
  const unwrapped = [...state.ledger.epochs.keys()].flatMap((epoch) => {
    const key = state.contains(epoch) && !wrapped.has(epoch) && keyring.find(epoch);
    return key ? [[epoch, key] as const] : [];
  });
  const key = keyring.find(state.epoch);
  // Only the owner is sure to hold every earlier key, without which newcomers would lose the history.
  if (!key && keyring.holder.id !== state.owner) return [];
  if (!key || unwrapped.length > 1 || freshnessOf(state) !== 'fresh') {
    return [await newEpoch([...insiders.values()], unwrapped)];
  }
  const lacking = [...insiders].filter(([id]) => !holdersOf(state).has(id)).map(([, bundle]) => bundle);
  return handOut(state, keyring, lacking);
}

/** The present key for those whom these changes let in. */
export function keysForNewcomers(state: RoomState, keyring: Keyring, changes: Change[]): Promise<Change[]> {
  const newcomers = changes.flatMap((change) => {
    if (change.type === 'grant') return change.member;
    if (change.type === 'attach') return change.agent;
    return change.type === 'link' && change.kind === 'room' ? change.bundle : [];
  });
  return handOut(state, keyring, newcomers);
}

export async function newEpoch(
  holders: Bundle[],
  earlier: (readonly [Id, Uint8Array])[] = [],
  key: Uint8Array = randomSecret(),
): Promise<ChangeOf<'epoch'>> {
  return {
    type: 'epoch',
    commitment: commitmentTo(key),
    boxes: await sealToEach(holders, key),
    wraps: earlier.map(([epoch, earlierKey]) => [epoch, seal(key, 'room/earlier-epochs', epoch, earlierKey)]),
  };
}

async function handOut(state: RoomState, keyring: Keyring, holders: Bundle[]): Promise<Change[]> {
  if (holders.length === 0) return [];
  const { epoch } = state;
  return [{ type: 'keys', epoch, boxes: await sealToEach(holders, keyring.require(epoch)) }];
}

/** Never before the epoch began, or two devices whose clocks differ would take turns to drop a link and let it in. */
function nowIn(state: RoomState): number {
  return Math.max(Date.now(), state.ledger.epochs.get(state.epoch)?.node.time ?? 0);
}

/** A member must not soften their removal by also signing that they left. */
function merelyLeft(state: RoomState, member: Id): boolean {
  const exits = state.exitsOf(member).filter(({ block }) => !state.precedes(block, state.epoch));
  return exits.length > 0 && exits.every(({ left }) => left);
}
