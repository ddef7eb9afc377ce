import { LRUCache } from 'lru-cache';
import { KeyedQueue } from '../../common/async/keyed-queue.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { StoredGraph } from '../../common/rooms/graph/stored-graph.ts';
import { MAX_ROOMS_PER_PRINCIPAL } from '../../common/rooms/limits.ts';
import type { Store } from '../../common/store/store.ts';
import { RoomTables, StoredRoom } from './stored-room.ts';

/** Of blocks as they are stored. In memory they take about six times as much. */
const CACHED_BYTES = 32 * 1024 * 1024;

/** The stored rooms, of which those in use stay in memory. */
export class Shelf {
  readonly tables: RoomTables;
  private readonly turns = new KeyedQueue();
  private readonly cache = new LRUCache<Id, StoredRoom>({
    maxSize: CACHED_BYTES,
    sizeCalculation: ({ graph }) => Math.min(graph.history.bytes, CACHED_BYTES / 2),
  });

  constructor(private readonly store: Store) {
    this.tables = new RoomTables(store);
  }

  /** Waits for a change that is under way, so that nobody is told of a block before it is on disk. */
  get(room: Id): Promise<StoredRoom> {
    return this.turns.run(room, () => this.load(room));
  }

  /** If `work` fails, whatever it changed in memory is forgotten. */
  change<T>(id: Id, work: (room: StoredRoom) => Promise<T>): Promise<T> {
    return this.turns.run(id, async () => {
      const room = await this.load(id);
      const { heads } = room.graph;
      try {
        return await work(room);
      } catch (error) {
        if (room.graph.heads !== heads) this.cache.delete(id);
        throw error;
      } finally {
        // Entering it anew makes the cache count its new size.
        if (this.cache.delete(id) && room.state) this.cache.set(id, room);
      }
    });
  }

  async seatsOf(principal: Id): Promise<{ room: Id; owned: boolean }[]> {
    const prefix = `${principal}/`;
    const seats = await this.tables.seats.entries({ prefix, limit: MAX_ROOMS_PER_PRINCIPAL });
    return seats.map(([key, { owned }]) => ({ room: key.slice(prefix.length), owned }));
  }

  /** Call within `change`. */
  async erase(room: Id): Promise<void> {
    await this.tables.clear(room);
    await StoredGraph.erase(this.store, room);
    this.cache.delete(room);
  }

  private async load(id: Id): Promise<StoredRoom> {
    const room = this.cache.get(id) ?? (await StoredRoom.load(this.tables, id));
    if (!room.graph.isEmpty) this.cache.set(id, room);
    return room;
  }
}
