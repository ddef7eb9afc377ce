import { KeyedQueue } from '../../../common/async/keyed-queue.ts';
import type { Folder } from '../disk/folder.ts';

/** Lets changes to one folder share a flush: all that arrive while one runs wait together for the next. */
export class FolderSyncs {
  private readonly running = new KeyedQueue();
  private readonly waiting = new Map<string, Promise<void>>();

  async sync(folder: Folder): Promise<void> {
    // By inode, since another folder may take this one's path at any time.
    const key = folder.identity();
    const next =
      this.waiting.get(key) ??
      this.running.run(key, () => {
        this.waiting.delete(key);
        return folder.sync();
      });
    this.waiting.set(key, next);
    await next;
  }
}
