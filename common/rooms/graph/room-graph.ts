import { LRUCache } from 'lru-cache';
import { idOf, isBundleOf } from '../../crypto/identity.ts';
import type { Id } from '../../encoding/schemas.ts';
import { NanoError } from '../../errors.ts';
import { MAX_BLOCKS, MAX_GRAPH_BYTES, MAX_HEADS } from '../limits.ts';
import { checkRights, checkSignatures, forgedBlock, isSignedBy } from './admission.ts';
import type { Block } from './block.ts';
import { History } from './history.ts';
import { Ledger } from './ledger.ts';
import { RoomState } from './room-state.ts';

const CACHED_STATES = 32;
/** The rest of a room's history is kept for the owner, so that nobody escapes removal by filling it. */
const SHARE_FOR_OTHERS = 0.9;

/** The blocks of one room, each checked as it comes in. It only ever grows. */
export class RoomGraph {
  readonly history = new History();
  private ledger?: Ledger;
  private readonly states = new LRUCache<string, RoomState>({ max: CACHED_STATES });

  constructor(readonly room: Id) {}

  get heads(): Id[] {
    return this.history.heads;
  }

  get isEmpty(): boolean {
    return this.ledger === undefined;
  }

  get state(): RoomState {
    return this.stateAt(this.heads);
  }

  knows(blocks: readonly Id[]): boolean {
    return blocks.every((block) => this.history.has(block));
  }

  stateAt(heads: readonly Id[]): RoomState {
    if (!this.ledger) throw new NanoError('not-found', 'There is no such room, or you are not in it.');
    const key = heads.join();
    const state = this.states.get(key) ?? new RoomState(this.ledger, this.history, [...heads]);
    this.states.set(key, state);
    return state;
  }

  /**
   * Checks and adds blocks, parents first. Those before a bad one stay. An id covers the block's signature and
   * its parents, so the owner's signature on a later block shows that the owner's device checked this one's.
   */
  add(blocks: readonly Block[]): void {
    const fresh = blocks.filter(({ id }) => !this.history.has(id));
    const first = fresh.find(({ id }) => id === this.room);
    if (first) this.found(first, false);
    const vouchedFor = this.vouchedFor(fresh);
    for (const block of fresh) this.admit(block, vouchedFor.has(block.id));
  }

  /** For blocks whose signatures this device made, or checked before it stored them. */
  restore(blocks: readonly Block[]): void {
    for (const block of blocks) {
      if (block.id === this.room) this.found(block, true);
      else this.admit(block, true);
    }
  }

  /** Throws unless `add` would take this block. */
  check(block: Block, signaturesChecked = false): void {
    if (block.room !== this.room || block.parents.length === 0 || !this.knows(block.parents)) {
      throw new NanoError('forged', 'A change that does not belong to this room was refused.');
    }
    const before = this.stateAt(block.parents);
    checkRights(block, before);
    if (!signaturesChecked) checkSignatures(block, before);
    if (block.changes[0]?.type !== 'delete') this.checkLimits(block);
  }

  private admit(block: Block, signaturesChecked: boolean): void {
    if (this.history.has(block.id)) return;
    this.check(block, signaturesChecked);
    this.ledger?.record(this.history.append(block));
  }

  private found(block: Block, signaturesChecked: boolean): void {
    if (this.ledger) return;
    const [create, epoch, ...others] = block.changes;
    const isBare = !block.room && !block.request && block.parents.length === 0 && others.length === 0;
    if (!isBare || create?.type !== 'create' || epoch?.type !== 'epoch') throw forgedBlock();
    const { owner } = create;
    const isGenuine = signaturesChecked || (isBundleOf(block.signer, owner) && isSignedBy(owner, block));
    if (!isGenuine) throw forgedBlock();
    this.ledger = new Ledger(this.room, idOf(owner), owner);
    this.ledger.record(this.history.append(block));
  }

  private vouchedFor(blocks: readonly Block[]): Set<Id> {
    const { ledger } = this;
    const vouched = new Set<Id>();
    for (const block of blocks.toReversed()) {
      const isOwners = block.signer === ledger?.owner && block.room === this.room;
      if (!vouched.has(block.id) && !(isOwners && isSignedBy(ledger.ownerBundle, block))) continue;
      for (const parent of block.parents) vouched.add(parent);
    }
    return vouched;
  }

  private checkLimits(block: Block): void {
    const share = block.signer === this.ledger?.owner ? 1 : SHARE_FOR_OTHERS;
    const bytes = this.history.bytes + block.signed.body.length;
    if (this.history.size >= MAX_BLOCKS * share || bytes > MAX_GRAPH_BYTES * share) {
      const limit = `${MAX_BLOCKS} changes or ${MAX_GRAPH_BYTES / 2 ** 20} MiB`;
      throw new NanoError('limit-exceeded', `A room's history holds at most ${limit}.`);
    }
    if (this.history.headsWith(block).length > MAX_HEADS) {
      throw new NanoError(
        'limit-exceeded',
        `A room takes at most ${MAX_HEADS} changes made at the same time.`,
      );
    }
  }
}
