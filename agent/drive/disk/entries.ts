import { type BigIntStats, constants } from 'node:fs';
import { open } from 'node:fs/promises';
import { type Entry, MAX_FOLDER_ENTRIES, type Walked } from '../../../common/drive/entry.ts';
import { isWithin, joinPath, quoted, relativeTo } from '../../../common/drive/path.ts';
import { BROKEN_ENTRY } from '../../../common/drive/walk.ts';
import { cancelled, hasCode, NanoError } from '../../../common/errors.ts';
import { explain, hasErrno } from './errors.ts';
import { type Folder, READ_ENTRY, SELF } from './folder.ts';
import { isReserved } from './names.ts';
import type { Existing } from './resolve.ts';
import type { Visit } from './visit.ts';

const ENTRIES_AT_ONCE = 128;
const LAST_DATE = 8.64e15;

/**
 * A file's leaves out the inode and the change time, which a remount or a change of mode alters. A folder's has
 * the inode, by which a walk notices that a link has brought it back.
 */
export function versionOf(stats: BigIntStats): string {
  return `${(stats.isDirectory() ? stats.ino : stats.size).toString(36)}.${stats.mtimeNs.toString(36)}`;
}

/** A disk can hold times that no `Date` can. */
export function modifiedOf(stats: BigIntStats): number {
  return Math.max(-LAST_DATE, Math.min(LAST_DATE, Number(stats.mtimeMs)));
}

/** Of the entry itself: a link is `broken` here. */
export function plainEntry(name: string, stats: BigIntStats): Entry {
  const modified = modifiedOf(stats);
  if (stats.isFile())
    return { name, type: 'file', size: Number(stats.size), modified, version: versionOf(stats) };
  if (stats.isDirectory()) return { name, type: 'folder', size: 0, modified, version: versionOf(stats) };
  return brokenEntry(name, modified);
}

function brokenEntry(name: string, modified: number): Entry {
  return { name, type: 'broken', size: 0, modified, version: '' };
}

/** Of what a link leads to. One that leads to a folder above itself is a loop, and so broken. */
export async function describe(visit: Visit, location: Existing): Promise<Entry> {
  const { folder, name, stats } = location;
  const broken = brokenEntry(name, modifiedOf(stats));
  if (!stats.isSymbolicLink()) return (await isReadable(location)) ? plainEntry(name, stats) : broken;
  const target = await visit.find(relativeTo(visit.base, folder.pathOf(name)) ?? '').catch(() => undefined);
  if (!target) return broken;
  const isLoop = isWithin(target.folder.pathOf(target.name), folder.path);
  const entry = isLoop ? broken : await describe(visit, target);
  target.folder.close();
  return entry.type === 'broken' ? broken : { ...entry, name, link: true };
}

/** The mode bits settle nearly every case without asking the system again. */
async function isReadable({ folder, name, stats }: Existing): Promise<boolean> {
  const user = process.geteuid?.() ?? 0;
  const needed = stats.isDirectory() ? constants.R_OK | constants.X_OK : constants.R_OK;
  const bits = Number(stats.mode) >> (Number(stats.uid) === user ? 6 : 0);
  if (user === 0 || (bits & needed) === needed || !(stats.isDirectory() || stats.isFile())) return true;
  const opening = stats.isFile()
    ? open(folder.at(name), READ_ENTRY)
    : folder.within(name, (entered) => open(entered.at(SELF), READ_ENTRY));
  return opening.then(
    (handle) => handle.close().then(() => true),
    (error: unknown) => !hasErrno(error, 'EACCES', 'EPERM'),
  );
}

/** Undefined if it has just gone. */
async function describeName(visit: Visit, folder: Folder, name: string): Promise<Entry | undefined> {
  const stats = await folder.lstat(name).catch(() => null);
  if (stats === null) return brokenEntry(name, 0);
  return stats && describe(visit, { folder, name, stats });
}

/** In no particular order. `known` gives the entries that need no new look. */
export async function readEntries(
  visit: Visit,
  folder: Folder,
  known?: (name: string) => Entry | undefined,
): Promise<Entry[]> {
  const names = (await folder.names()).filter((name) => !isReserved(name));
  if (names.length > MAX_FOLDER_ENTRIES) {
    const limit = MAX_FOLDER_ENTRIES.toLocaleString('en');
    throw new NanoError('limit-exceeded', `This folder cannot be listed: the limit is ${limit} entries.`);
  }
  const entries: Entry[] = [];
  const unknown: string[] = [];
  for (const name of names) {
    const entry = known?.(name);
    if (entry) entries.push(entry);
    else unknown.push(name);
  }
  for (let at = 0; at < unknown.length; at += ENTRIES_AT_ONCE) {
    const batch = unknown.slice(at, at + ENTRIES_AT_ONCE).map((name) => describeName(visit, folder, name));
    for (const entry of await Promise.all(batch)) if (entry) entries.push(entry);
  }
  await folder.verify();
  return entries;
}

/** Everything below `folder`. Links are described but not entered, so each file comes up once. */
export async function* walkFolder(
  visit: Visit,
  folder: Folder,
  signal?: AbortSignal,
  from?: { path: string; entries: Entry[] },
): AsyncGenerator<Walked> {
  for (const entry of from?.entries ?? (await readEntries(visit, folder))) {
    if (signal?.aborted) throw cancelled();
    const path = joinPath(from?.path ?? '', entry.name);
    if (entry.type !== 'folder' || entry.link) {
      yield entry.type === 'broken' ? { path, entry, problem: BROKEN_ENTRY } : { path, entry };
      continue;
    }
    let child: Folder | undefined;
    try {
      const entries = await folder
        .enter(entry.name)
        .then((entered) => readEntries(visit, (child = entered)))
        .catch((error: unknown) => problemOf(error, path));
      yield typeof entries === 'string' ? { path, entry, problem: entries } : { path, entry };
      if (child && typeof entries !== 'string') yield* walkFolder(visit, child, signal, { path, entries });
    } finally {
      child?.close();
    }
  }
}

function problemOf(error: unknown, path: string): string {
  const explained = explain(error, path);
  if (hasCode(explained, 'drive-unreachable')) throw explained;
  return explained instanceof NanoError ? explained.message : `${quoted(path)} could not be read.`;
}
