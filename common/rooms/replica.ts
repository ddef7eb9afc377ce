import type { RelayConnection } from '../connection/relay-connection.ts';
import type { Identity, Principal } from '../crypto/identity.ts';
import type { Id } from '../encoding/schemas.ts';
import { hasCode, NanoError } from '../errors.ts';
import type { Store } from '../store/store.ts';
import { type Block, readBlock } from './graph/block.ts';
import type { RoomState } from './graph/room-state.ts';
import { firstPage, StoredGraph } from './graph/stored-graph.ts';
import { Keyring } from './keys/keyring.ts';
import { MAX_GRAPH_BYTES } from './limits.ts';
import { fetchCall, pushCall, type RoomStatus } from './messages.ts';

const MAX_WITHHELD = 1024;

/** The client or the agent that holds a replica. */
export interface ReplicaHost {
  connection: RelayConnection;
  store: Store;
  principal(): Principal;
  identity(): Promise<Identity>;
  /** The graph or the relay's status has changed. */
  changed(replica: Replica): void;
}

/** One device's copy of a room. It fetches what the relay has more, and uploads what the relay has lost. */
export class Replica {
  /** The relay's last word. Undefined until it has spoken on this connection. */
  status?: RoomStatus;
  /** Blocks that a peer has named, and that the relay did not hand over. One of them may be a removal. */
  withheld: readonly Id[] = [];
  private keys?: Keyring;
  private running?: Promise<void>;
  private queued?: Promise<void>;

  private constructor(
    readonly host: ReplicaHost,
    readonly graph: StoredGraph,
  ) {}

  static async load(host: ReplicaHost, room: Id): Promise<Replica> {
    return new Replica(host, await StoredGraph.load(host.store, room));
  }

  get room(): Id {
    return this.graph.room;
  }

  get state(): RoomState {
    return this.graph.state;
  }

  async keyring(): Promise<Keyring> {
    const identity = await this.host.identity();
    return (this.keys ??= new Keyring(identity, this.state.ledger));
  }

  /** Takes the relay's word, and syncs only if its heads differ from ours. */
  async hear(status: RoomStatus): Promise<void> {
    const { graph } = this;
    if (status.heads.join() === graph.heads.join() && graph.knows(graph.damaged)) this.setStatus(status);
    else await this.sync();
  }

  /** Callers that arrive during a sync share the next one, since the running one may have asked too early. */
  sync(): Promise<void> {
    if (!this.running) return (this.running = this.reconcile().finally(() => (this.running = undefined)));
    const again = (): Promise<void> => {
      this.queued = undefined;
      return this.sync();
    };
    return (this.queued ??= this.running.then(again, again));
  }

  /** A sync before a change. A relay that misbehaves must not be able to prevent the change by that. */
  async catchUp(): Promise<void> {
    await this.sync().catch((error: unknown) => {
      if (!hasCode(error, 'rolled-back', 'forged', 'timeout')) throw error;
    });
  }

  async ensureHeads(heads: readonly Id[]): Promise<void> {
    if (this.graph.knows(heads)) return;
    const unknown = [...new Set([...heads, ...this.withheld])].filter((head) => !this.graph.knows([head]));
    this.withheld = unknown.slice(0, MAX_WITHHELD);
    await this.sync();
    if (this.graph.knows(heads)) return;
    throw new NanoError('not-ready', 'The relay has not passed on the latest changes to this room.');
  }

  /** Checks blocks from elsewhere, and keeps them durably. */
  receive(blocks: readonly Block[]): Promise<void> {
    return this.grow(() => this.graph.add(blocks));
  }

  /** Keeps a block that this device signed. */
  keep(block: Block): Promise<void> {
    return this.grow(() => this.graph.restore([block]));
  }

  /** Enters our blocks only if the relay's heads are `expected`. Otherwise it fails with `conflict`. */
  async propose(blocks: Block[], expected: Id[]): Promise<void> {
    const { room } = this;
    const status = await this.host.connection.call(pushCall, { room, blocks: firstPage(blocks), expected });
    await this.grow(() => this.graph.restore(blocks));
    this.setStatus(status);
  }

  private async grow(add: () => unknown): Promise<void> {
    const before = this.graph.heads;
    try {
      await add();
    } finally {
      await this.graph.save().finally(() => this.graph.heads === before || this.host.changed(this));
    }
  }

  private async reconcile(): Promise<void> {
    const pinned = this.graph.heads;
    let status = await this.fetch();
    if (this.lacks(status, pinned)) {
      await this.upload(status.heads);
      status = await this.fetch();
      if (this.lacks(status, pinned)) throw rolledBack();
    }
    if (!this.graph.knows(this.graph.damaged)) throw rolledBack();
    this.setStatus(status);
  }

  private async fetch(): Promise<RoomStatus> {
    const have = new Set(this.graph.heads);
    for (let bytes = 0; bytes <= MAX_GRAPH_BYTES;) {
      const { status, blocks, more } = await this.host.connection.call(fetchCall, {
        room: this.room,
        have: [...have],
      });
      const fetched = blocks.map(readBlock);
      await this.receive(fetched);
      for (const block of fetched) {
        for (const parent of block.parents) have.delete(parent);
        have.add(block.id);

        bytes += block.signed.body.length;
      }
      if (more && blocks.length > 0) continue;
      if (this.graph.knows(status.heads)) return status;
      throw new NanoError('forged', 'The relay names changes to this room that it does not hand over.');
    }
    throw new NanoError('limit-exceeded', `A room’s history holds at most ${MAX_GRAPH_BYTES / 2 ** 20} MiB.`);
  }

  /** Whether the relay is without blocks that this device holds, and that it needs. */
  private lacks(status: RoomStatus, pinned: Id[]): boolean {
    if (pinned.length === 0) return false;
    const relays = this.graph.stateAt(status.heads);
    if (this.state.deleted) return !relays.deleted;
    // Whoever is out is not told the relay's heads, so there is nothing to compare.
    const isOut =
      !['in', 'invited'].includes(status.standing) && !this.state.isInsider(this.host.principal());
    if (isOut) return false;
    return !pinned.every((head) => relays.contains(head));
  }

  private async upload(relayHeads: Id[]): Promise<void> {
    const { room, state } = this;
    const missing = state.deleted
      ? [this.graph.history.get(room), ...state.ledger.deletions]
      : this.graph.history.since(relayHeads);
    try {
      while (missing.length > 0) {
        const blocks = firstPage(missing);
        await this.host.connection.call(pushCall, { room, blocks });
        missing.splice(0, blocks.length);
      }
    } catch (error) {
      throw hasCode(error, 'not-permitted', 'forged') ? rolledBack(error) : error;
    }
  }

  private setStatus(status: RoomStatus): void {
    const before = JSON.stringify(this.status);
    this.status = status;
    if (JSON.stringify(status) !== before) this.host.changed(this);
  }
}

export function rolledBack(cause?: unknown): NanoError {
  const message =
    'The relay has lost changes to this room that were seen before, and has not taken them back.';
  return new NanoError('rolled-back', message, { cause });
}
