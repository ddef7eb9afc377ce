import {
  copyAcrossRooms,
  mayBeSame,
  moveAcrossRooms,
  statIfThere,
} from '../../../common/drive/across-rooms.ts';
import type { Entry, Placed } from '../../../common/drive/entry.ts';
import { displayName, isWithin, joinPath, quoted } from '../../../common/drive/path.ts';
import { NanoError } from '../../../common/errors.ts';
import { notAFolder } from '../../drive/disk/errors.ts';
import { forEachPlace } from './edit.ts';
import type { Context } from './file-commands.ts';
import { type Place, resolvePlace } from './place.ts';

interface Options {
  recursive?: boolean;
  /** False with `--no-clobber`. */
  clobber: boolean;
}

/** One source, and what is at the path where it is to go. */
interface Step {
  from: Place;
  to: Place;
  entry: Entry;
  existing?: Entry;
}

type Result = Pick<Placed, 'path' | 'outcome'>;

export function mv(context: Context, places: string[], { clobber }: Options): Promise<void> {
  const { drives } = context.client;
  return forEachSource(context, places, async (step) => {
    const { from, to, existing } = step;
    if (existing && !clobber) return { path: to.path, outcome: 'skipped' };
    checkSameKind(step);
    if (existing?.type === 'folder') {
      if (mayBeSame(step.entry, existing)) return { path: to.path, outcome: 'skipped' };
      const { total } = await drives.firstRows(to.room, to.path);
      if (total > 0) throw new NanoError('not-empty', `${quoted(to.path)} is a folder that is not empty.`);
    }
    const onClash = existing ? 'replace' : 'fail';
    if (from.room === to.room) return drives.move(from.room, from.path, to.path, { onClash });
    await moveAcrossRooms(context.client, from, async () => {
      if (await copyStep(context, step, true)) return;
      throw new NanoError('unreadable', `${quoted(from.path)} stays, because not all of it could be copied.`);
    });
    return { path: to.path, outcome: existing ? 'replaced' : 'created' };
  });
}

export function cp(context: Context, places: string[], { recursive, clobber }: Options): Promise<void> {
  return forEachSource(context, places, async (step) => {
    const { from, to, entry, existing } = step;
    if (entry.type === 'folder' && !recursive) {
      throw new NanoError('not-a-file', `${quoted(from.path)} is a folder. Add -r to copy it.`);
    }
    if (from.room === to.room && entry.type === 'folder' && isWithin(from.path, to.path)) {
      throw new NanoError('invalid-input', `${quoted(from.path)} cannot be copied into itself.`);
    }
    await copyStep(context, step, clobber);
    return { path: to.path, outcome: existing ? (clobber ? 'replaced' : 'skipped') : 'created' };
  });
}

/** The last place is a folder to put the others in if there is such a folder, and otherwise a new name. */
async function forEachSource(
  context: Context,
  places: string[],
  work: (step: Step) => Promise<Result>,
): Promise<void> {
  const { client } = context;
  const sources = places.slice(0, -1);
  if (sources.length === 0) throw new NanoError('invalid-input', 'Give a source and a destination.');
  const destination = await resolvePlace(client, places.at(-1) ?? '');
  const there = await statIfThere(client, destination);
  const isInto = there?.type === 'folder';
  if (!isInto && sources.length > 1) throw notAFolder(destination.path);

  await forEachPlace(context, sources, async (from) => {
    if (from.path === '') throw new NanoError('invalid-input', 'The top folder cannot be moved or copied.');
    const entry = await client.drives.stat(from.room, from.path);
    if (!isInto && destination.meansFolder && entry.type !== 'folder') throw notAFolder(destination.path);
    const to = isInto ? { ...destination, path: joinPath(destination.path, entry.name) } : destination;
    const { path, outcome } = await work({
      from,
      to,
      entry,
      existing: isInto ? await statIfThere(client, to) : there,
    });
    return { path, outcome };
  });
}

function checkSameKind({ to, entry, existing }: Step): void {
  if (!existing || (existing.type === 'folder') === (entry.type === 'folder')) return;
  const [is, other] = existing.type === 'folder' ? ['folder', 'file'] : ['file', 'folder'];
  throw new NanoError(
    'already-exists',
    `${quoted(to.path)} is a ${is}, and cannot be replaced by a ${other}.`,
  );
}

/** A folder is merged into one that exists. Resolves to whether nothing was left out. */
async function copyStep(context: Context, step: Step, clobber: boolean): Promise<boolean> {
  const { client, terminal } = context;
  const { from, to, entry, existing } = step;
  checkSameKind(step);
  if (existing?.type === 'folder') return merge(context, step, clobber);
  if (existing && !clobber) return true;
  const onClash = existing ? 'replace' : 'fail';
  const { leftOut, leftOutCount } =
    from.room === to.room
      ? await client.drives.copy(from.room, from.path, to.path, { onClash })
      : await copyAcrossRooms(client, from, to, entry, onClash);
  for (const path of leftOut) terminal.note(`Left out ${displayName(path)}: it could not be read.`);
  if (leftOutCount > leftOut.length) terminal.note(`Left out ${leftOutCount - leftOut.length} more.`);
  return leftOutCount === 0;
}

async function merge(context: Context, { from, to }: Step, clobber: boolean): Promise<boolean> {
  const { client, terminal } = context;
  let isComplete = true;
  for (const entry of (await client.drives.list(from.room, from.path, { fresh: true })).entries) {
    const source = { ...from, path: joinPath(from.path, entry.name) };
    const target = { ...to, path: joinPath(to.path, entry.name) };
    const existing = await statIfThere(client, target);
    // Two folders that hold the same links could be merged for ever.
    if (entry.type === 'broken' || (entry.link && existing?.type === 'folder')) {
      terminal.note(`Left out ${displayName(source.path)}: it is a link, or could not be read.`);
      isComplete = false;
    } else if (!(await copyStep(context, { from: source, to: target, entry, existing }, clobber))) {
      isComplete = false;
    }
  }
  return isComplete;
}
