import { constants } from 'node:fs';
import { chmod, copyFile, mkdir, open, readlink, symlink, utimes } from 'node:fs/promises';
import { joinPath } from '../../../common/drive/path.ts';
import { hasCode } from '../../../common/errors.ts';
import { explain, ignoring } from '../disk/errors.ts';
import { type Folder, HAS_DESCRIPTOR_PATHS } from '../disk/folder.ts';
import { isReserved } from '../disk/names.ts';
import { OpenFile, toOsTime } from '../disk/open-file.ts';
import type { Existing } from '../disk/resolve.ts';
import { inheritAccess, markFromInternet } from './received-file.ts';
import { removeTree } from './remove-tree.ts';

export interface CopyOptions {
  /** Treats the copies as received files. */
  restricted: boolean;
  /** Gets each entry that cannot be copied. Without it, the first one fails the copy. */
  leaveOut?: (path: string) => void;
  /** For a move: it gets each entry as it was before its copy. Reserved names are then copied too. */
  moving?: (entry: Existing) => void;
}

/** Copies durably, with times and modes. Links stay links. `path` names the source in messages. */
export async function copyTree(
  source: Existing,
  into: Folder,
  name: string,
  path: string,
  options: CopyOptions,
): Promise<void> {
  const { folder, stats } = source;
  options.moving?.(source);
  if (stats.isSymbolicLink()) return symlink(await readlink(folder.at(source.name), 'buffer'), into.at(name));
  if (!stats.isDirectory()) return copyOneFile(source, into, name, path, options.restricted);
  await folder.within(source.name, async (from) => {
    const names = (await from.names()).filter((child) => options.moving || !isReserved(child));
    await mkdir(into.at(name));
    await into.within(name, async (to) => {
      for (const child of names) await copyChild(from, to, child, joinPath(path, child), options);
      await to.sync();
    });
  });
  await chmod(into.at(name), (Number(stats.mode) & 0o2777) | 0o700).catch(ignoring('EPERM', 'ENOTSUP'));
  await utimes(into.at(name), new Date(), toOsTime(Number(stats.mtimeMs)));
}

async function copyChild(
  from: Folder,
  to: Folder,
  name: string,
  path: string,
  options: CopyOptions,
): Promise<void> {
  try {
    const stats = await from.lstat(name);
    if (stats) await copyTree({ folder: from, name, stats }, to, name, path, options);
  } catch (failure) {
    const error = explain(failure, path);
    if (!options.leaveOut || !hasCode(error, 'unreadable', 'not-a-file', 'not-found', 'stale')) throw error;
    await removeTree(to, name);
    options.leaveOut(path);
  }
}

async function copyOneFile(
  source: Existing,
  into: Folder,
  name: string,
  path: string,
  restricted: boolean,
): Promise<void> {
  const file = await OpenFile.open(source, path);
  try {
    const from = HAS_DESCRIPTOR_PATHS ? `/proc/self/fd/${file.handle.fd}` : source.folder.at(source.name);
    await copyFile(from, into.at(name), constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
    await source.folder.verify();
    await file.checkUnchanged();
  } finally {
    await file.close();
  }
  if (restricted) await markFromInternet(into.at(name));
  await chmod(into.at(name), 0o600).catch(ignoring('EPERM', 'ENOTSUP'));
  const copy = await open(into.at(name), 'r+');
  try {
    await inheritAccess(copy, source.stats, restricted);
    await copy.utimes(new Date(), toOsTime(file.modified));
    await copy.sync();
  } finally {
    await copy.close();
  }
}
