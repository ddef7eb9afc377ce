import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import type { Store } from '../../../common/store/store.ts';
import { Table } from '../../../common/store/table.ts';
import type { Folder } from '../disk/folder.ts';
import { RESERVED_FOLDER } from '../disk/names.ts';
import type { Visit } from '../disk/visit.ts';
import { removeTree } from './remove-tree.ts';

/** Hidden copies on their way to another file system. Each is noted, since after a crash nothing else shows it. */
export class Parts {
  /** Paths from the top of the drive, by name. */
  private readonly table: Table<string>;

  constructor(drive: string, store: Store) {
    this.table = new Table(store, `drive.part.${drive}`, z.string());
  }

  /** Gives `work` a free name in `folder`, and removes whatever it leaves under that name. */
  async use(folder: Folder, work: (name: string) => Promise<void>): Promise<void> {
    const name = `${RESERVED_FOLDER}.part-${randomBytes(8).toString('hex')}`;
    // The agent's own disk being full is no reason to refuse the change.
    await this.table.put(name, folder.pathOf(name)).catch(() => undefined);
    try {
      await work(name);
    } finally {
      await removeTree(folder, name);
      await this.table.delete(name).catch(() => undefined);
    }
  }

  /** Removes what a crash left. Call only while no change is running. */
  async clear(visit: Visit): Promise<void> {
    for (const [name, path] of await this.table.entries()) {
      const place = await visit.locateReal(path);
      // One that cannot be removed must not hold up every later change.
      if (place) await removeTree(place.folder, name).catch(() => undefined);
      await this.table.delete(name).catch(() => undefined);
    }
  }
}
