import { chmod, rm, rmdir, unlink } from 'node:fs/promises';
import { hasErrno } from '../disk/errors.ts';
import { type Folder, SELF } from '../disk/folder.ts';
import type { Existing } from '../disk/resolve.ts';

export async function removeTree(folder: Folder, name: string): Promise<void> {
  try {
    await rm(folder.at(name), { recursive: true, force: true });
  } catch (error) {
    const isClosed = hasErrno(error, 'EACCES', 'EPERM');
    if (!isClosed || !(await removeWhere(folder, name, () => true))) throw error;
  }
}

/** Removes the entries that are `wanted`, and the folders that this empties. Resolves to whether all of it went. */
export async function removeWhere(
  folder: Folder,
  name: string,
  wanted: (entry: Existing) => boolean,
): Promise<boolean> {
  try {
    const stats = await folder.lstat(name);
    if (!stats) return true;
    if (!wanted({ folder, name, stats })) return false;
    if (!stats.isDirectory()) return await unlink(folder.at(name)).then(() => true);
    await folder.within(name, async (inner) => {
      // A read-only folder, as from a DVD, gives up no entry until its owner opens it.
      await chmod(inner.at(SELF), (Number(stats.mode) & 0o7777) | 0o700).catch(() => undefined);
      for (const child of await inner.names()) await removeWhere(inner, child, wanted);
    });
    await rmdir(folder.at(name));
    return true;
  } catch {
    return false;
  }
}
