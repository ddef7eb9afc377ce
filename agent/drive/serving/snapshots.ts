import { LRUCache } from 'lru-cache';
import { KeyedQueue } from '../../../common/async/keyed-queue.ts';
import { randomId } from '../../../common/crypto/suite.ts';
import { type Entry, MAX_FOLDER_ENTRIES, type Order } from '../../../common/drive/entry.ts';
import { sortEntries } from '../../../common/drive/order.ts';
import { isWithin, relativeTo, splitPath } from '../../../common/drive/path.ts';
import { NanoError } from '../../../common/errors.ts';
import { readEntries, versionOf } from '../disk/entries.ts';
import { type Folder, SELF } from '../disk/folder.ts';
import type { Visit } from '../disk/visit.ts';

/** A smaller folder is read each time, which is quick and cannot be out of date. */
const CACHED_FROM_ENTRIES = 500;
const CACHED_FOLDERS = 64;
/** Bounds the harm of a file event that the system dropped. */
const REREAD_AFTER_MS = 10 * 60_000;
const PAGING_PAUSE_MS = 2 * 60_000;

export interface PageRequest {
  order: Order;
  limit: number;
  from?: { snapshot: string; offset: number };
}

export interface Page {
  snapshot: string;
  total: number;
  entries: Entry[];
}

/** A folder at one moment. All pages of a listing come from one, so no entry is missed or repeated. */
interface Snapshot {
  id: string;
  key: string;
  entries: Entry[];
  sorted: Map<string, Entry[]>;
}

interface Latest {
  path: string;
  snapshot?: Snapshot;
  folderVersion?: string;
  readInFull: number;
  /** The names that have changed since. */
  changed: Set<string>;
}

/** Keeps large folders sorted, and looks again only at the entries that have changed. */
export class Snapshots {
  private readonly reading = new KeyedQueue();
  private readonly latest = new LRUCache<string, Latest>({ max: CACHED_FOLDERS, ttl: REREAD_AFTER_MS });
  private readonly held = new LRUCache<string, Snapshot>({
    maxSize: 2 * MAX_FOLDER_ENTRIES,
    sizeCalculation: ({ entries }) => entries.length,
    ttl: REREAD_AFTER_MS,
    ttlAutopurge: true,
    dispose: (snapshot) => {
      if (this.latest.peek(snapshot.key)?.snapshot === snapshot) this.latest.delete(snapshot.key);
    },
  });

  async page(visit: Visit, folder: Folder, { order, limit, from }: PageRequest): Promise<Page> {
    // Which links work depends on the base, so principals with different ones share nothing.
    const key = JSON.stringify([visit.base, folder.path]);
    const snapshot = from
      ? this.held.get(from.snapshot)
      : await this.reading.run(key, () => this.current(key, visit, folder));
    if (snapshot?.key !== key) throw new NanoError('stale', 'This folder changed while it was being listed.');
    const orderKey = `${order.by} ${order.descending}`;
    const sorted = snapshot.sorted.get(orderKey) ?? sortEntries(snapshot.entries, order);
    snapshot.sorted.set(orderKey, sorted);
    const offset = from?.offset ?? 0;
    return { snapshot: snapshot.id, total: sorted.length, entries: sorted.slice(offset, offset + limit) };
  }

  noteChange(path: string): void {
    for (const [key, latest] of [...this.latest.entries()]) {
      const [name] = splitPath(relativeTo(latest.path, path) ?? '');
      if (isWithin(path, latest.path)) this.latest.delete(key);
      else if (name !== undefined) latest.changed.add(name);
    }
  }

  clear(): void {
    this.latest.clear();
    this.held.clear();
  }

  private async current(key: string, visit: Visit, folder: Folder): Promise<Snapshot> {
    const stats = await folder.lstat(SELF);
    const folderVersion = stats && versionOf(stats);
    const kept = this.latest.get(key);
    const before =
      kept && performance.now() - kept.readInFull < REREAD_AFTER_MS - PAGING_PAUSE_MS ? kept : undefined;
    if (before?.snapshot && before.folderVersion === folderVersion && before.changed.size === 0) {
      return before.snapshot;
    }

    // In place before the reading starts, to collect what changes meanwhile.
    const readInFull = before?.readInFull ?? performance.now();
    const latest: Latest = { path: folder.path, folderVersion, readInFull, changed: new Set() };
    this.latest.set(key, latest);
    const entries = await readEntries(visit, folder, before && unchangedEntries(before));
    const snapshot = { id: randomId(), key, entries, sorted: new Map() };
    if (entries.length < CACHED_FROM_ENTRIES) {
      this.latest.delete(key);
    } else {
      latest.snapshot = snapshot;
      this.held.set(snapshot.id, snapshot);
    }
    return snapshot;
  }
}

function unchangedEntries({ snapshot, changed }: Latest): (name: string) => Entry | undefined {
  const known = new Map<string, Entry>();
  for (const entry of snapshot?.entries ?? []) {
    if (!entry.link && entry.type !== 'broken' && !changed.has(entry.name)) known.set(entry.name, entry);
  }
  return (name) => known.get(name);
}
