import { createCipheriv, createSecretKey } from 'node:crypto';
import { closeSync, openSync, read, writev } from 'node:fs';
import { mkdir, readdir, rm, stat, statfs } from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';

export const CHECKSUM_BYTES = 16;
const CHECKSUM_KEY = createSecretKey(new Uint8Array(16));
const CHECKSUM_NONCE = new Uint8Array(12);

/** The cache leaves this much of the disk to the database. */
const RESERVED_DISK_BYTES = 256 * 1024 * 1024;
const SPACE_CHECK_INTERVAL_MS = 1000;
/** A disk slower than the network must not fill the memory. Chunks beyond this are passed on, but not kept. */
export const MAX_PENDING_WRITES = 48;
const SCAN_BATCH = 256;

const [readLater, writeLater] = [promisify(read), promisify(writev)];

/**
 * Sealed chunks on disk, one to a file and followed by a checksum. The least recently used go first.
 * The folder is its own index, and every failure is a miss: all of it can be deleted at any time.
 */
export class ChunkCache {
  /** File sizes by name. */
  private readonly index: LRUCache<string, number>;
  private readonly pending = new Set<Promise<unknown>>();
  private writing = 0;
  private space = { checked: 0, enough: Promise.resolve(true) };

  constructor(
    private readonly folder: string,
    private readonly capacity: number,
    private readonly log: Logger,
  ) {
    this.index = new LRUCache({
      maxSize: Math.max(1, Math.floor(capacity)),
      sizeCalculation: (size) => Math.max(1, size),
      noDisposeOnSet: true,
      dispose: (_, name) => this.remove(name),
    });
  }

  get bytes(): number {
    return this.index.calculatedSize;
  }

  async load(): Promise<void> {
    const names = await readdir(this.folder).catch(() => []);
    const found: { name: string; size: number; time: number }[] = [];
    while (names.length > 0) {
      const measuring = names.splice(-SCAN_BATCH).map(async (name) => {
        const { size, mtimeMs } = await stat(path.join(this.folder, name));
        found.push({ name, size, time: mtimeMs });
      });
      await Promise.allSettled(measuring);
    }
    for (const { name, size } of found.sort((a, b) => a.time - b.time)) {
      if (size > this.capacity) this.remove(name);
      else this.index.set(name, size);
    }
  }

  /** Resolves when nothing is being written or deleted. */
  async settle(): Promise<void> {
    while (this.pending.size > 0) await Promise.all(this.pending);
  }

  has(name: string): boolean {
    return this.index.has(name);
  }

  /** Reads a record of `length` bytes into `buffer`, which needs room for the checksum too. */
  async read(name: string, length: number, buffer: Uint8Array): Promise<Uint8Array | undefined> {
    if (this.index.get(name) === undefined) return undefined;
    const record = buffer.subarray(0, length);
    try {
      const { bytesRead } = await this.withFile(name, 'r', (file) =>
        readLater(file, buffer, 0, length + CHECKSUM_BYTES, 0),
      );
      if (checksum(name, record).equals(buffer.subarray(length, bytesRead))) return record;
      this.log.warn({ name }, 'dropping a damaged cache file');
    } catch (err) {
      this.log.debug({ err }, 'a cache file cannot be read');
    }
    this.index.delete(name);
    return undefined;
  }

  /** Never fails. */
  async write(name: string, record: Uint8Array): Promise<void> {
    const size = record.length + CHECKSUM_BYTES;
    if (size > this.capacity || this.writing >= MAX_PENDING_WRITES) return;
    this.writing++;
    await this.track(this.store(name, record, size));
    this.writing--;
  }

  private async store(name: string, record: Uint8Array, size: number): Promise<void> {
    if (!(await this.hasSpace())) return;
    this.index.set(name, size);
    try {
      const content = [record, checksum(name, record)];
      const { bytesWritten } = await this.withFile(name, 'w', (file) => writeLater(file, content));
      if (bytesWritten < size) throw new Error('the disk is full');
    } catch (err) {
      this.log.warn({ err }, 'cannot write to the cache');
      this.index.delete(name);
      this.space = { checked: Date.now(), enough: Promise.resolve(false) };
    }
  }

  /** Only the data goes through the thread pool. Opening and closing take less time than waking a thread. */
  private async withFile<T>(name: string, flags: 'r' | 'w', use: (file: number) => Promise<T>): Promise<T> {
    const file = openSync(path.join(this.folder, name), flags, 0o600);
    try {
      return await use(file);
    } finally {
      closeSync(file);
    }
  }

  private hasSpace(): Promise<boolean> {
    if (Math.abs(Date.now() - this.space.checked) > SPACE_CHECK_INTERVAL_MS) {
      this.space = { checked: Date.now(), enough: this.makeSpace().catch(() => false) };
    }
    return this.space.enough;
  }

  private async makeSpace(): Promise<boolean> {
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    const { bavail, bsize } = await statfs(this.folder);
    let missing = RESERVED_DISK_BYTES - bavail * bsize;
    while (missing > 0 && this.index.size > 0) missing -= this.index.pop() ?? 0;
    return missing <= 0;
  }

  private remove(name: string): void {
    void this.track(rm(path.join(this.folder, name), { recursive: true, force: true }));
  }

  private track(work: Promise<unknown>): Promise<unknown> {
    const tracked = work
      .catch((err: unknown) => this.log.warn({ err }, 'cannot tidy the cache'))
      .finally(() => this.pending.delete(tracked));
    this.pending.add(tracked);
    return tracked;
  }
}

/**
 * Against damage only: readers catch forgery. GMAC under a key that everyone knows is several times faster than Node's
 * CRC-32. Starting from the name catches a sound file in the wrong place, too.
 */
function checksum(name: string, record: Uint8Array): Buffer {
  const gmac = createCipheriv('aes-128-gcm', CHECKSUM_KEY, CHECKSUM_NONCE);
  gmac.setAAD(Buffer.from(name)).setAAD(record).final();
  return gmac.getAuthTag();
}
