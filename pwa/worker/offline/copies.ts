import { isWithin } from '../../../common/drive/path.ts';
import { explainStorage } from '../platform/database.ts';
import {
  type Copy,
  type CopyKey,
  type FileVersion,
  type OfflineDatabase,
  type Place,
  startingWith,
} from './offline-database.ts';
import { addSpan, bytesIn, gapsIn, type Span } from './spans.ts';

/** Noting every use would turn each read into a write. */
const USE_RESOLUTION_MS = 1_000;

/** The decrypted files on this device, as Blobs. Without a remembered session there are none. */
export class Copies {
  /** Rooms that the user is out of. A read that ends after the wipe must not store its last run. */
  readonly lostRooms = new Set<string>();

  constructor(
    private readonly database: OfflineDatabase,
    readonly enabled: () => boolean,
  ) {}

  async all(): Promise<Copy[]> {
    if (!this.enabled()) return [];
    return (await this.database.open()).getAll('copies');
  }

  async get(file: FileVersion): Promise<Copy | undefined> {
    return this.enabled() ? (await this.database.open()).get('copies', keyOf(file)) : undefined;
  }

  async rooms(): Promise<string[]> {
    if (!this.enabled()) return [];
    const rooms: string[] = [];
    let cursor = await (await this.database.open()).transaction('copies').store.openKeyCursor();
    while (cursor) {
      const [room] = cursor.key;
      rooms.push(room);
      cursor = await cursor.continue([`${room}\0`, '', 0, '']);
    }
    return rooms;
  }

  /** Every version and thumbnail of one file, the newest first. */
  async of({ room, path }: Place): Promise<Copy[]> {
    if (!this.enabled()) return [];
    const copies = await (await this.database.open()).getAll('copies', startingWith(room, path));
    return copies.sort((a, b) => b.stored - a.stored);
  }

  async below({ room, path }: Place): Promise<Copy[]> {
    if (!this.enabled()) return [];
    const range = IDBKeyRange.bound([room, path], [room, path ? `${path}0` : []]); // "0" follows "/".
    const copies = await (await this.database.open()).getAll('copies', range);
    return copies.filter((copy) => isWithin(path, copy.path));
  }

  /** The bytes as one Blob, which reads nothing yet. Nothing, if any of them is missing. */
  async read(file: FileVersion, { start, end }: Span): Promise<Blob | undefined> {
    if (!this.enabled()) return undefined;
    const key = keyOf(file);
    const transaction = (await this.database.open()).transaction(['copies', 'runs']);
    if ((await transaction.objectStore('copies').get(key))?.stamp !== file.stamp) return undefined;
    const store = transaction.objectStore('runs');
    const slices: Blob[] = [];
    let position = start;
    for await (const run of store.iterate(IDBKeyRange.bound([...key, start], [...key, []], true))) {
      const runStart = run.key[4] - run.value.size;
      if (runStart > position) break;
      slices.push(run.value.slice(position - runStart, end - runStart));
      position = run.key[4];
      if (position >= end) break;
    }
    return position >= end ? new Blob(slices) : undefined;
  }

  /**
   * Stores those of the bytes that are new, and resolves to whether the copy is then complete. Parts with
   * another stamp give way, and a complete copy does not.
   */
  async add(file: FileVersion, start: number, bytes: Blob): Promise<boolean> {
    if (!this.enabled() || this.lostRooms.has(file.room)) return false;
    const database = await this.database.open();
    const transaction = database.transaction(['copies', 'runs'], 'readwrite', { durability: 'relaxed' });
    const [copies, runs] = [transaction.objectStore('copies'), transaction.objectStore('runs')];
    const write = async (): Promise<Copy> => {
      const now = Date.now();
      const { room, path, thumbnail, version, stamp, size, modified } = file;
      const earlier = await copies.get(keyOf(file));
      const isOther = earlier !== undefined && earlier.stamp !== stamp;
      if (isOther && isComplete(earlier)) return earlier;
      if (isOther) await runs.delete(startingWith(...keyOf(file)));
      const { spans = [], stored = now } = isOther ? {} : (earlier ?? {});
      const added = { start, end: start + bytes.size };
      const described = { room, path, thumbnail, version, stamp, size, modified };
      const copy = { ...described, spans: addSpan(spans, added), stored, used: now };
      const puts = gapsIn(spans, added).map((gap) =>
        runs.put(bytes.slice(gap.start - start, gap.end - start), [...keyOf(file), gap.end]),
      );
      await Promise.all([...puts, copies.put(copy)]);
      return copy;
    };
    try {
      const [copy] = await Promise.all([write(), transaction.done]);
      return isComplete(copy);
    } catch (error) {
      throw explainStorage(transaction.error ?? error);
    }
  }

  async touch(copy: Copy): Promise<void> {
    if (!this.enabled() || Date.now() - copy.used < USE_RESOLUTION_MS) return;
    const database = await this.database.open();
    const { store, done } = database.transaction('copies', 'readwrite', { durability: 'relaxed' });
    const update = async (): Promise<unknown> => {
      const current = await store.get(keyOf(copy));
      return current && store.put({ ...current, used: Date.now() });
    };
    await Promise.all([update(), done]);
  }

  async remove(files: FileVersion[]): Promise<void> {
    if (!this.enabled() || files.length === 0) return;
    const transaction = (await this.database.open()).transaction(['copies', 'runs'], 'readwrite');
    const deletions = files.flatMap((file) => [
      transaction.objectStore('copies').delete(keyOf(file)),
      transaction.objectStore('runs').delete(startingWith(...keyOf(file))),
    ]);
    await Promise.all([...deletions, transaction.done]);
  }
}

export function isComplete({ spans, size }: Copy): boolean {
  return bytesIn(spans) === size;
}

export function isWholeFile(copy: Copy): boolean {
  return copy.thumbnail === 0 && isComplete(copy);
}

export function bytesOfCopies(copies: Copy[]): number {
  return bytesIn(copies.flatMap(({ spans }) => spans));
}

function keyOf({ room, path, thumbnail, version }: FileVersion): CopyKey {
  return [room, path, thumbnail, version];
}
