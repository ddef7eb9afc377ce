import { mkdir, readFile } from 'node:fs/promises';
import path from 'node:path';
import { lock } from 'proper-lockfile';
import writeFileAtomic from 'write-file-atomic';
import * as z from 'zod';
import { KeyedQueue } from '../../common/async/keyed-queue.ts';
import { decode, encode } from '../../common/encoding/cbor.ts';
import { bytesUpTo } from '../../common/encoding/schemas.ts';
import { newerFormat } from '../../common/store/format.ts';
import { MemoryStore } from '../../common/store/memory-store.ts';
import { EVERY_KEY, type KeyRange, type Store, type StoreWrite } from '../../common/store/store.ts';

const FORMAT = 1;
const LOCKING = { realpath: false, retries: { retries: 200, minTimeout: 10, maxTimeout: 100 } };

const formatSchema = z.object({ format: z.int() });
const contentSchema = z.object({ records: z.array(z.tuple([z.string(), bytesUpTo(2 ** 30)])) });

/**
 * The terminal client's few records, in one file. Several commands may run at once, which LevelDB would
 * refuse: each write takes a lock, reads what the others wrote, and replaces the file.
 */
export class FileStore implements Store {
  private readonly writing = new KeyedQueue();

  private constructor(
    private readonly file: string,
    private records: MemoryStore,
  ) {}

  static async open(file: string): Promise<FileStore> {
    return new FileStore(file, await load(file));
  }

  get(key: string): Promise<Uint8Array | undefined> {
    return this.records.get(key);
  }

  entries(range: KeyRange): Promise<[string, Uint8Array][]> {
    return this.records.entries(range);
  }

  write(writes: StoreWrite[], { durable = true }: { durable?: boolean } = {}): Promise<void> {
    return this.writing.run(this.file, async () => {
      await mkdir(path.dirname(this.file), { recursive: true, mode: 0o700 });
      const release = await lock(this.file, LOCKING);
      try {
        const records = await load(this.file);
        await records.write(writes);
        const content = encode({ format: FORMAT, records: await records.entries(EVERY_KEY) });
        await writeFileAtomic(this.file, Buffer.from(content), { mode: 0o600, fsync: durable });
        this.records = records;
      } finally {
        await release();
      }
    });
  }

  close(): Promise<void> {
    return this.writing.run(this.file, async () => undefined);
  }
}

async function load(file: string): Promise<MemoryStore> {
  const store = new MemoryStore();
  const bytes = await readFile(file).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
  });
  if (!bytes) return store;
  const content = new Uint8Array(bytes);
  const { format } = decode(formatSchema, content, file);
  if (format > FORMAT) throw newerFormat(file, format, FORMAT);
  const { records } = decode(contentSchema, content, file);
  await store.write(records.map(([key, value]) => ({ type: 'put', key, value })));
  return store;
}
