import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import type { FolderSize, Walked } from '../../../common/drive/entry.ts';
import { isWithin } from '../../../common/drive/path.ts';

const COUNTING_MS = 20_000;
const COUNTS_AT_ONCE = 2;

/** Adds up folders, a few at a time, and remembers each sum until something in it changes. Links count as nothing. */
export class FolderSizes {
  private readonly limit = pLimit(COUNTS_AT_ONCE);
  private readonly known = new LRUCache<string, { size?: FolderSize }>({ max: 256, ttl: 10 * 60_000 });

  async measure(realPath: string, walk: () => AsyncIterable<Walked>): Promise<FolderSize> {
    const deadline = performance.now() + COUNTING_MS;
    const slot = this.known.get(realPath) ?? {};
    if (slot.size) return slot.size;
    this.known.set(realPath, slot);
    const size = await this.limit(() => slot.size ?? addUp(walk(), deadline));
    if (performance.now() < deadline) slot.size = size;
    return size;
  }

  noteChange(path: string): void {
    for (const folder of [...this.known.keys()]) {
      if (isWithin(folder, path) || isWithin(path, folder)) this.known.delete(folder);
    }
  }
}

async function addUp(steps: AsyncIterable<Walked>, deadline: number): Promise<FolderSize> {
  const size = { bytes: 0, files: 0, folders: 0, complete: true };
  for await (const { entry, problem } of steps) {
    if (performance.now() > deadline) return { ...size, complete: false };
    if (entry.link || entry.type === 'broken') continue;
    if (problem) size.complete = false;
    size.bytes += entry.size;
    size[entry.type === 'file' ? 'files' : 'folders']++;
  }
  return size;
}
