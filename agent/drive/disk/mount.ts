import type { BigIntStats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import * as z from 'zod';
import { messageOf, NanoError } from '../../../common/errors.ts';
import type { Store } from '../../../common/store/store.ts';
import { Table } from '../../../common/store/table.ts';
import { hasErrno } from './errors.ts';
import { Folder, realPathOf, SELF } from './folder.ts';
import { RESERVED_FOLDER, toOsPath } from './names.ts';

/** What a file manager leaves in any folder that it has shown. */
const LITTER = new Set(['.DS_Store', 'desktop.ini', 'Thumbs.db']);

const REMEDY = 'If that is as it should be, delete the drive and add it again.';

const knownSchema = z.object({
  realPath: z.string(),
  inode: z.string(),
  /** Absent where the system gives the change time in its place. */
  born: z.string().optional(),
  isMountPoint: z.boolean(),
  hasReservedFolder: z.boolean(),
});
type Known = z.infer<typeof knownSchema>;

export function knownFolders(store: Store): Table<Known> {
  return new Table(store, 'drive.folder', knownSchema);
}

/**
 * Tells a drive's folder from the empty one that an unmounted disk leaves in its place. It remembers the folder
 * in the agent's store and puts no marker in it, because a drive may be read-only.
 */
export class Mount {
  /** Differs whenever another folder has taken the place. */
  identity = '';
  /** Why it last could not be opened. For the owner only: it may name local paths. */
  problem = '';
  private known?: Known;
  private readonly table: Table<Known>;

  constructor(
    private readonly id: string,
    private readonly path: string,
    store: Store,
    private readonly refusal: (realPath: string) => string | undefined,
  ) {
    this.table = knownFolders(store);
  }

  async open(): Promise<{ top: Folder; realPath: string }> {
    this.known ??= await this.table.get(this.id).catch(() => undefined);
    // The real path is fixed at first sight, or whoever can put a link in its place could choose what is shared.
    const realPath = this.known?.realPath ?? (await realPathOf(this.path).catch(this.unreachable));
    const top = await Folder.openTop(realPath).catch(this.unreachable);
    try {
      await this.check(top, realPath);
      return { top, realPath };
    } catch (error) {
      top.close();
      return this.unreachable(error);
    }
  }

  private async check(top: Folder, realPath: string): Promise<void> {
    const [stats, reserved] = await Promise.all([top.lstat(SELF), top.lstat(RESERVED_FOLDER)]);
    if (!stats?.isDirectory()) throw new Error('It is not a folder.');
    const { known } = this;
    const identity = `${stats.dev}/${stats.ino}/${known?.born ? stats.birthtimeNs : ''}`;
    const hasReservedFolder = Boolean(reserved);
    if (identity === this.identity && hasReservedFolder === known?.hasReservedFolder) return;

    const refusal = this.refusal(realPath);
    if (refusal) throw new Error(refusal);
    const isMountPoint = (await stat(toOsPath(dirname(realPath)), { bigint: true })).dev !== stats.dev;
    if (known?.isMountPoint && !isMountPoint && !hasReservedFolder)
      throw new Error(`No disk is mounted there. ${REMEDY}`);
    if (known && !isSameFolder(known, stats, hasReservedFolder)) {
      if ((await top.names()).every((name) => LITTER.has(name)))
        throw new Error(`An empty folder has taken its place. ${REMEDY}`);
    }
    const tellsBirth = stats.birthtimeNs !== stats.ctimeNs || known?.born === String(stats.birthtimeNs);
    const born = tellsBirth ? String(stats.birthtimeNs) : undefined;
    this.known = { realPath, inode: String(stats.ino), born, isMountPoint, hasReservedFolder };
    this.identity = `${stats.dev}/${stats.ino}/${born ?? ''}`;
    // With the agent's own disk full, the drive is still worth serving.
    await this.table.put(this.id, this.known).catch(() => undefined);
  }

  private readonly unreachable = (cause: unknown): never => {
    if (hasErrno(cause, 'EMFILE', 'ENFILE')) throw cause;
    this.problem = messageOf(cause);
    const message = 'The shared folder is unreachable. Its disk may be unplugged.';
    throw new NanoError('drive-unreachable', message, { cause });
  };
}

function isSameFolder(known: Known, stats: BigIntStats, hasReservedFolder: boolean): boolean {
  if (known.hasReservedFolder && !hasReservedFolder) return false;
  return known.inode === String(stats.ino) && (!known.born || known.born === String(stats.birthtimeNs));
}
