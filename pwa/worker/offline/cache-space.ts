import { isWithin } from '../../../common/drive/path.ts';
import { hasCode } from '../../../common/errors.ts';
import { bytesOfCopies, type Copies } from './copies.ts';
import type { Copy, FileVersion, OfflineDatabase, Place } from './offline-database.ts';
import { bytesIn } from './spans.ts';

const DEFAULT_LIMIT_BYTES = 2e9;
/** Making more room than is needed spares the next writes a look at every copy. */
const FILL_AFTER_EVICTION = 0.9;
const FREED_ON_FULL_QUOTA_BYTES = 32 * 2 ** 20;

export interface CacheListener {
  completed(file: FileVersion): void;
  evicted(): void;
}

/** Writes copies, and keeps the unpinned ones within their limit: the least recently used go first. */
export class CacheSpace {
  /** How much more can be written before the limit could be reached. */
  private headroom = 0;

  constructor(
    private readonly database: OfflineDatabase,
    private readonly copies: Copies,
    private readonly listener: CacheListener,
  ) {}

  async limit(): Promise<number> {
    if (!this.copies.enabled()) return 0;
    return (await (await this.database.open()).get('settings', 'limit')) ?? DEFAULT_LIMIT_BYTES;
  }

  async setLimit(bytes: number): Promise<void> {
    await (await this.database.open()).put('settings', bytes, 'limit');
    await this.trim();
  }

  /** A copy that becomes complete replaces the file's other versions. */
  async store(file: FileVersion, start: number, bytes: Blob): Promise<void> {
    const add = (): Promise<boolean> => this.copies.add(file, start, bytes);
    const complete = await this.withRoom(bytes.size, add);
    if (complete && file.thumbnail === 0) {
      await this.copies.remove(
        (await this.copies.of(file)).filter(({ version }) => version !== file.version),
      );
      this.listener.completed(file);
    }
    this.headroom -= bytes.size;
    if (this.headroom < 0) await this.trim();
  }

  /** Runs a write of about this size. If the browser's quota is full, it evicts and tries once more. */
  async withRoom<T>(bytes: number, write: () => Promise<T>): Promise<T> {
    try {
      return await write();
    } catch (error) {
      if (!hasCode(error, 'disk-full')) throw error;
      await this.evict(await this.evictable(), Math.max(bytes, FREED_ON_FULL_QUOTA_BYTES));
      return write();
    }
  }

  /** The copies that no pin covers, the least recently used first. */
  async evictable(): Promise<Copy[]> {
    if (!this.copies.enabled()) return [];
    const pins = await (await this.database.open()).getAll('pins');
    const copies = (await this.copies.all()).filter((copy) => !pins.some((pin) => covers(pin, copy)));
    return copies.sort((a, b) => a.used - b.used);
  }

  async trim(): Promise<void> {
    const [limit, copies] = await Promise.all([this.limit(), this.evictable()]);
    const used = bytesOfCopies(copies);
    const freed = used > limit ? await this.evict(copies, used - limit * FILL_AFTER_EVICTION) : 0;
    this.headroom = limit - used + freed;
  }

  /** Removes copies from the start of the list until `bytes` are free, and resolves to how many are. */
  private async evict(copies: Copy[], bytes: number): Promise<number> {
    let freed = 0;
    const victims: Copy[] = [];
    for (const copy of copies) {
      if (freed >= bytes) break;
      victims.push(copy);
      freed += bytesIn(copy.spans);
    }
    await this.copies.remove(victims);
    if (victims.length > 0) this.listener.evicted();
    return freed;
  }
}

export function covers(pin: Place, place: Place): boolean {
  return pin.room === place.room && isWithin(pin.path, place.path);
}
