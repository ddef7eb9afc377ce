import { randomBytes } from 'node:crypto';
import { mkdir, utimes } from 'node:fs/promises';
import type { Copied, OnClash, Placed } from '../../../common/drive/entry.ts';
import * as messages from '../../../common/drive/messages.ts';
import { isWithin, joinPath, nameOf, parentOf, quoted, relativeTo } from '../../../common/drive/path.ts';
import { hasCode, NanoError } from '../../../common/errors.ts';
import { versionOf } from '../disk/entries.ts';
import { alreadyExists, diskFull, explain, notFound } from '../disk/errors.ts';
import { toOsTime } from '../disk/open-file.ts';
import type { Existing, Location } from '../disk/resolve.ts';
import type { Scope } from '../scope.ts';
import { type Author, type Change, outcomeOf } from './change.ts';
import { copyTree } from './copy-tree.ts';
import { removeTree } from './remove-tree.ts';
import { notInTrash, Trash } from './trash.ts';

export interface FolderRequest extends Author {
  parents?: boolean;
  modified?: number;
}

export interface ClashRequest extends Author {
  onClash?: OnClash;
}

export function makeFolder(scope: Scope, path: string, request: FolderRequest): Promise<Placed> {
  const { parents = false, modified } = request;
  return scope.change(path, request, messages.placedSchema, async (change) => {
    const existing = parents ? await change.visit.find(path).catch(() => undefined) : undefined;
    if (existing && !existing.stats.isDirectory()) throw alreadyExists(path);
    const target = existing ?? (await targetIn(change, path, parents));
    const placed: Placed = existing
      ? { path, version: '', outcome: 'skipped' }
      : {
          path: joinPath(parentOf(path), target.name),
          version: '',
          outcome: outcomeOf(target, path, 'fail'),
        };
    const { folder, name } = target;
    if (!existing) await change.deciding(target, placed)(undefined, () => mkdir(folder.at(name)));
    if (modified !== undefined) {
      await folder.within(name, (made) => utimes(made.at('.'), new Date(), toOsTime(modified)));
    }
    if (!existing || modified !== undefined) change.touch(target);
    return placed;
  });
}

export function move(scope: Scope, path: string, to: string, request: ClashRequest): Promise<Placed> {
  return scope.change(path, request, messages.placedSchema, async (change) => {
    const source = await change.visit.find(notTheTop(path), { follow: false });
    let target = await targetIn(change, to, false);
    if (realPathOf(target) === realPathOf(source)) {
      return { path, version: versionOf(source.stats), outcome: 'skipped' };
    }
    checkNotIntoItself(source, target, path);
    if (isOtherSpelling(source, target)) target = { ...target, stats: undefined };
    const outcome = outcomeOf(target, to, request.onClash ?? 'fail');
    if (outcome === 'replaced' && source.stats.isSymbolicLink()) {
      const linked = await change.visit.find(path).catch(() => undefined);
      if (linked && isWithin(realPathOf(target), realPathOf(linked))) {
        throw new NanoError('invalid-input', `${quoted(path)} is a link to what it would replace.`);
      }
    }
    return change.place({ source, target, path: to, outcome });
  });
}

/** The copy is made out of sight and out of turn, and then appears whole. */
export async function copy(scope: Scope, path: string, to: string, request: ClashRequest): Promise<Copied> {
  const { onClash = 'fail' } = request;
  const name = `copy-${randomBytes(12).toString('hex')}`;
  const omissions = { leftOut: [] as string[], leftOutCount: 0 };
  const leaveOut = (omitted: string): void => {
    if (++omissions.leftOutCount <= messages.MAX_LEFT_OUT_NAMES) omissions.leftOut.push(omitted);
  };

  const settledEarly = await scope.change(
    path,
    request,
    messages.copyEntry.result.optional(),
    async (change) => {
      const source = await change.visit.find(notTheTop(path));
      const target = await targetIn(change, to, false);
      const outcome = outcomeOf(target, to, onClash);
      if (realPathOf(target) !== realPathOf(source)) checkNotIntoItself(source, target, path);
      else if (outcome === 'replaced')
        throw new NanoError('invalid-input', `${quoted(path)} cannot replace itself.`);
      return outcome === 'skipped' ? { path: to, version: '', outcome, ...omissions } : undefined;
    },
  );
  if (settledEarly) return settledEarly;

  return scope.read(path, async (visit) => {
    const folder = await visit.reserved('uploads');
    try {
      const options = { restricted: scope.drive.settings.restrictFiles(), leaveOut };
      await copyTree(await visit.find(path), folder, name, path, options).catch((error: unknown) => {
        const explained = explain(error, path);
        throw hasCode(explained, 'disk-full') ? diskFull(to, error) : explained;
      });
      return await scope.change(to, request, messages.copyEntry.result, async (change) => {
        const [stats, target] = [await folder.lstat(name), await targetIn(change, to, false)];
        if (!stats) throw notFound(path);
        const source = { folder, name, stats };
        const answer = (placed: Placed): Copied => ({ ...placed, ...omissions });
        return answer(
          await change.place({ source, target, path: to, outcome: outcomeOf(target, to, onClash), answer }),
        );
      });
    } finally {
      await removeTree(folder, name);
    }
  });
}

export function remove(scope: Scope, path: string, author: Author): Promise<{ id: string }> {
  return scope.change(path, author, messages.removeEntry.result, async (change) => {
    return change.discard(await change.visit.find(notTheTop(path), { follow: false }));
  });
}

export function restore(scope: Scope, id: string, request: ClashRequest & { to?: string }): Promise<Placed> {
  return scope.change(request.to ?? id, request, messages.placedSchema, async (change) => {
    const folder = await change.visit.reservedIfThere('trash');
    const trash = folder && new Trash(folder);
    const found = await trash?.describe(id);
    const origin = found && relativeTo(change.visit.base, found.item.path);
    if (!trash || !found || !origin) throw notInTrash();
    const path = request.to ?? origin;
    const target = await targetIn(change, path, true);
    const outcome = outcomeOf(target, path, request.onClash ?? 'keep-both');
    const placed = await change.place({ source: found.location, target, path, outcome });
    if (outcome !== 'skipped') await trash.purge(id);
    return placed;
  });
}

/** A failure here is about the destination, and must not be told as if the source were missing. */
async function targetIn(change: Change, path: string, parents: boolean): Promise<Location> {
  return change.target(path, { parents }).catch((error) => Promise.reject(explain(error, path)));
}

function notTheTop(path: string): string {
  if (path === '') throw new NanoError('invalid-input', 'The top folder cannot be moved, copied or deleted.');
  return path;
}

function realPathOf({ folder, name }: Location): string {
  return folder.pathOf(name);
}

function checkNotIntoItself(source: Existing, target: Location, path: string): void {
  if (isWithin(realPathOf(source), target.folder.path)) {
    throw new NanoError('invalid-input', `${quoted(nameOf(path))} cannot be put inside itself.`);
  }
}

/** On a disk that ignores case, renaming `a` to `A` finds the file itself in the way. */
function isOtherSpelling(source: Existing, target: Location): boolean {
  if (source.folder.path !== target.folder.path || source.stats.ino !== target.stats?.ino) return false;
  return source.stats.isDirectory() || source.stats.nlink === 1n;
}
