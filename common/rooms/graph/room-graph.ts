import { LRUCache } from 'lru-cache';
import { type Bundle, idOf } from '../../crypto/identity.ts';
import type { Id } from '../../encoding/schemas.ts';
import { NanoError } from '../../errors.ts';
import { MAX_BLOCKS, MAX_GRAPH_BYTES, MAX_HEADS } from '../limits.ts';
import { checkRights, forgedBlock } from './admission.ts';
import type { Block } from './block.ts';
import { History } from './history.ts';
import { Ledger } from './ledger.ts';
import { RoomState } from './room-state.ts';
import { isGenuineBlock, isGenuineFirstBlock } from './signatures.ts';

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
    if (!this.ledger) throw noSuchRoom();
    const key = heads.join();
    const state = this.states.get(key) ?? new RoomState(this.ledger, this.history, [...heads]);
    this.states.set(key, state);
    return state;
  }

  /** Checks and adds blocks, parents first. Those before a bad one stay. */
  async add(blocks: readonly Block[]): Promise<void> {
    for (const block of blocks) {
      if (this.history.has(block.id)) continue;
      const isFirst = block.id === this.room;
      const genuine = isFirst
        ? isGenuineFirstBlock(block, founderOf(block))
        : isGenuineBlock(block, this.stateBefore(block));
      if (!(await genuine)) throw forgedBlock();
      this.restore([block]);
    }
  }

  /** For blocks whose signatures this device made, or checked before it stored them. */
  restore(blocks: readonly Block[]): void {
    for (const block of blocks) {
      if (this.history.has(block.id)) continue;
      if (block.id === this.room) this.ledger = new Ledger(this.room, block.signer, founderOf(block));
      else this.check(block);
      this.ledger?.record(this.history.append(block));
    }
  }

  /** Throws unless `restore` would take this block. */
  check(block: Block): void {
    checkRights(block, this.stateBefore(block));
    if (block.changes[0]?.type !== 'delete') this.checkLimits(block);
  }

  private stateBefore({ room, parents }: Block): RoomState {
    if (room === this.room && parents.length > 0 && this.knows(parents)) return this.stateAt(parents);
    throw new NanoError('forged', 'A change that does not belong to this room was refused.');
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

export function noSuchRoom(): NanoError {
  return new NanoError('not-found', 'There is no such room, or you are not in it.');
}

function founderOf({ room, request, parents, signer, changes }: Block): Bundle {
  const [create, epoch, ...others] = changes;
  const isBare = !room && !request && parents.length === 0 && others.length === 0;
  if (isBare && create?.type === 'create' && epoch?.type === 'epoch' && idOf(create.owner) === signer)
    return create.owner;
  throw forgedBlock();
}
