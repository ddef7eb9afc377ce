import { decode, encode } from '../../encoding/cbor.ts';
import type { Id } from '../../encoding/schemas.ts';
import { NanoError } from '../../errors.ts';
import type { KeyRange, Store, StoreWrite } from '../../store/store.ts';
import { sortableNumber } from '../../store/table.ts';
import { PAGE_BYTES } from '../limits.ts';
import { type Block, readBlock, type SignedBlock, signedBlockSchema } from './block.ts';
import type { Node } from './history.ts';
import { RoomGraph } from './room-graph.ts';

/** Without a `Table`, which could not read past one damaged record. */
function rangeOf(room: Id): KeyRange {
  return { gte: `rooms.blocks:${room}/`, lt: `rooms.blocks:${room}0` };
}

/** A graph whose blocks are kept durably. On a device they are its pins: no relay can take one back. */
export class StoredGraph extends RoomGraph {
  /** Stored blocks that could not be read, or that follow such a one. They count as pins, and are fetched again. */
  readonly damaged: Id[] = [];
  private savedHeads: Id[] = [];

  private constructor(
    room: Id,
    private readonly store: Store,
  ) {
    super(room);
  }

  static async load(store: Store, room: Id): Promise<StoredGraph> {
    const graph = new StoredGraph(room, store);
    for (const [key, value] of await store.entries(rangeOf(room)))
      graph.recover(key.slice(key.lastIndexOf('/') + 1), value);
    graph.savedHeads = graph.heads;
    return graph;
  }

  static async erase(store: Store, room: Id): Promise<void> {
    await store.write((await store.entries(rangeOf(room))).map(([key]) => ({ type: 'del', key })));
  }

  /** Writes what was added since the last save that worked, in one batch with whatever `also` derives from it. */
  async save(also: (blocks: Node[]) => StoreWrite[] = () => []): Promise<void> {
    const { heads } = this;
    const blocks = this.history.since(this.savedHeads);
    if (blocks.length === 0) return;

    const writes = blocks.map((node): StoreWrite => ({
      type: 'put',
      key: this.keyOf(node),
      value: encode(node.signed),
    }));
    await this.store.write([...writes, ...also(blocks)]);
    this.savedHeads = heads;
  }

  /** Of a deleted room only the first block and the deletion stay, which keep anyone from bringing it back. */
  async compact(): Promise<void> {
    const kept = new Set([this.room, ...this.state.ledger.deletions.map(({ id }) => id)]);
    const dropped = this.history.since([]).filter(({ id }) => !kept.has(id));
    await this.store.write(dropped.map((node) => ({ type: 'del', key: this.keyOf(node) })));
  }

  private recover(id: Id, record: Uint8Array): void {
    try {
      const block = readBlock(decode(signedBlockSchema, record, 'a stored block'));
      if (block.id === id) this.restore([block]);
    } catch (error) {
      if (!(error instanceof NanoError) || error.code === 'version-mismatch') throw error;
    }
    if (!this.history.has(id)) this.damaged.push(id);
  }

  /** Parents sort first, also when several terminal commands write to one store. */
  private keyOf({ depth, id }: Node): string {
    return `${rangeOf(this.room).gte}${sortableNumber(depth)}/${id}`;
  }
}

/** As many of the first blocks as travel in one message, and one at least. */
export function firstPage(blocks: readonly Block[]): SignedBlock[] {
  const page: SignedBlock[] = [];
  let bytes = 0;
  for (const { signed } of blocks) {
    bytes += signed.body.length + signed.signature.length;
    if (bytes > PAGE_BYTES && page.length > 0) break;
    page.push(signed);
  }
  return page;
}
