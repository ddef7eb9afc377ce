import type { Id } from '../../encoding/schemas.ts';
import type { Store, StoreWrite } from '../../store/store.ts';
import { sortableNumber, Table } from '../../store/table.ts';
import { PAGE_BYTES } from '../limits.ts';
import { type Block, readBlock, type SignedBlock, signedBlockSchema } from './block.ts';
import type { Node } from './history.ts';
import { RoomGraph } from './room-graph.ts';

function blockTable(store: Store): Table<SignedBlock> {
  return new Table(store, 'rooms.blocks', signedBlockSchema);
}

/** A graph whose blocks are kept durably. On a device they are its pins: no relay can take one back. */
export class StoredGraph extends RoomGraph {
  private savedHeads: Id[] = [];

  private constructor(
    room: Id,
    private readonly store: Store,
  ) {
    super(room);
  }

  static async load(store: Store, room: Id): Promise<StoredGraph> {
    const graph = new StoredGraph(room, store);
    graph.restore((await blockTable(store).values({ prefix: `${room}/` })).map(readBlock));
    graph.savedHeads = graph.heads;
    return graph;
  }

  static erase(store: Store, room: Id): Promise<void> {
    return blockTable(store).clear(`${room}/`);
  }

  /** Writes what was added since the last save that worked, in one batch with whatever `also` derives from it. */
  async save(also: (blocks: Node[]) => StoreWrite[] = () => []): Promise<void> {
    const { heads } = this;
    const blocks = this.history.since(this.savedHeads);
    if (blocks.length === 0) return;
    const table = blockTable(this.store);
    const writes = blocks.map((node) => table.putting(this.keyOf(node), node.signed));
    await this.store.write([...writes, ...also(blocks)]);
    this.savedHeads = heads;
  }

  /** Of a deleted room only the first block and the deletion stay, which keep anyone from bringing it back. */
  async compact(): Promise<void> {
    const table = blockTable(this.store);
    const kept = new Set([this.room, ...this.state.ledger.deletions.map(({ id }) => id)]);
    const dropped = this.history.since([]).filter(({ id }) => !kept.has(id));
    await this.store.write(dropped.map((node) => table.deleting(this.keyOf(node))));
  }

  /** Parents sort first, also when several terminal commands write to one store. */
  private keyOf({ depth, id }: Node): string {
    return `${this.room}/${sortableNumber(depth)}/${id}`;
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
