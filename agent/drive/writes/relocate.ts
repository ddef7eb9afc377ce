import { rename } from 'node:fs/promises';
import { hasErrno } from '../disk/errors.ts';
import { swapped } from '../disk/folder.ts';
import type { Existing, Location } from '../disk/resolve.ts';
import { copyTree, removeTree } from './copy-tree.ts';
import type { Parts } from './parts.ts';

/** Runs the step that puts an entry in place. The inode, where it is known, tells that entry from any other. */
export type Decide = (inode: bigint | undefined, step: () => Promise<void>) => Promise<void>;

/** Moves an entry so that it appears whole or not at all, also onto a file system mounted inside the drive. */
export async function relocate(
  from: Existing,
  to: Location,
  parts: Parts,
  decide: Decide = (_, step) => step(),
): Promise<void> {
  await Promise.all([from.folder.verify(), to.folder.verify()]);
  try {
    await decide(from.stats.ino, () => rename(from.folder.at(from.name), to.folder.at(to.name)));
  } catch (error) {
    if (!hasErrno(error, 'EXDEV')) throw error;
    await carryOver(from, to, parts, decide);
  }
}

/** Copies, renames the copy into place, and only then removes the original. */
async function carryOver(from: Existing, to: Location, parts: Parts, decide: Decide): Promise<void> {
  await parts.use(to.folder, async (part) => {
    await copyTree(from, to.folder, part, from.name, { restricted: false });
    const copy = await to.folder.lstat(part);
    if (!copy) throw swapped();
    await decide(copy.ino, () => rename(to.folder.at(part), to.folder.at(to.name)));
  });
  await to.folder.sync();
  await removeTree(from.folder, from.name);
}
