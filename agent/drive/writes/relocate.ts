import { rename } from 'node:fs/promises';
import { quoted } from '../../../common/drive/path.ts';
import { NanoError } from '../../../common/errors.ts';
import { hasErrno } from '../disk/errors.ts';
import { swapped } from '../disk/folder.ts';
import type { Existing, Location } from '../disk/resolve.ts';
import { copyTree } from './copy-tree.ts';
import type { Parts } from './parts.ts';
import { removeWhere } from './remove-tree.ts';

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

/** Copies, renames the copy into place, and only then removes of the original what has not changed since. */
async function carryOver(from: Existing, to: Location, parts: Parts, decide: Decide): Promise<void> {
  const copied = new Set<string>();
  const moving = (entry: Existing): void => void copied.add(fingerprint(entry));
  await parts.use(to.folder, async (part) => {
    await copyTree(from, to.folder, part, from.name, { restricted: false, moving });
    const copy = await to.folder.lstat(part);
    if (!copy) throw swapped();
    await decide(copy.ino, () => rename(to.folder.at(part), to.folder.at(to.name)));
  });
  await to.folder.sync();
  if (await removeWhere(from.folder, from.name, (entry) => copied.has(fingerprint(entry)))) return;
  const rest = 'Some of it has changed since, or cannot be removed, and stays where it was.';
  throw new NanoError('conflict', `${quoted(from.name)} was copied to another disk. ${rest}`);
}

/** Not the change time, which moves when another hard link of the file goes. */
function fingerprint({ folder, name, stats }: Existing): string {
  const state = stats.isDirectory() ? 'folder' : `${stats.size} ${stats.mtimeNs}`;
  return `${stats.ino} ${state} ${folder.pathOf(name)}`;
}
