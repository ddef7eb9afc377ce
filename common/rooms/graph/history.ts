import type { Id } from '../../encoding/schemas.ts';
import { NanoError } from '../../errors.ts';
import type { Block } from './block.ts';

/** For each chain, how many of its blocks are included. It stands for a set of blocks with all their ancestors. */
export type Clock = readonly number[];

export interface Node extends Block {
  /** The longest way from the first block. */
  depth: number;
  chain: number;
  /** Counts from 1 along the chain. */
  place: number;
  clock: Clock;
  /** Whether any known block is concurrent with this one. */
  contested: boolean;
}

export function includes(clock: Clock, node: Node): boolean {
  return (clock[node.chain] ?? 0) >= node.place;
}

/** Whether `later` descends from `earlier`. */
export function precedes(earlier: Node, later: Node): boolean {
  return earlier !== later && includes(later.clock, earlier);
}

/** The same on every device, and parents come first. */
export function byAge(a: Node, b: Node): number {
  return a.depth - b.depth || (a.id < b.id ? -1 : Number(a.id > b.id));
}

/** Which block descends from which. Blocks are laid out in chains, so that one look-up tells. */
export class History {
  /** Sorted. */
  heads: Id[] = [];
  bytes = 0;
  private readonly nodes = new Map<Id, Node>();
  private readonly chains: Node[][] = [];

  get size(): number {
    return this.nodes.size;
  }

  has(id: Id): boolean {
    return this.nodes.has(id);
  }

  get(id: Id): Node {
    const node = this.nodes.get(id);
    if (node) return node;
    throw new NanoError('not-ready', 'The latest changes to this room have not reached this device yet.');
  }

  clockOf(heads: readonly Id[]): number[] {
    const merged: number[] = [];
    for (const head of heads) {
      this.get(head).clock.forEach((count, chain) => (merged[chain] = Math.max(merged[chain] ?? 0, count)));
    }
    return merged;
  }

  /** What someone with these heads lacks, oldest first. Unknown heads count for nothing. */
  since(heads: readonly Id[]): Node[] {
    return this.outside(this.clockOf(heads.filter((head) => this.has(head)))).sort(byAge);
  }

  append(block: Block): Node {
    const clock = this.clockOf(block.parents);
    const concurrent = this.outside(clock);
    for (const other of concurrent) other.contested = true;

    const extendable = this.chains.findIndex((nodes, chain) => clock[chain] === nodes.length);
    const chain = extendable === -1 ? this.chains.length : extendable;
    const nodes = (this.chains[chain] ??= []);
    const place = (clock[chain] = nodes.length + 1);
    const depth = Math.max(-1, ...block.parents.map((parent) => this.get(parent).depth)) + 1;
    const node = { ...block, depth, chain, place, clock, contested: concurrent.length > 0 };

    nodes.push(node);
    this.nodes.set(node.id, node);
    this.heads = this.headsWith(block);
    this.bytes += block.signed.body.length;
    return node;
  }

  headsWith(block: Block): Id[] {
    return [...this.heads.filter((head) => !block.parents.includes(head)), block.id].sort();
  }

  private outside(clock: Clock): Node[] {
    return this.chains.flatMap((nodes, chain) => nodes.slice(clock[chain] ?? 0));
  }
}
