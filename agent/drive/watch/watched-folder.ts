import type { FSWatcher } from 'node:fs';
import { lstat, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { fromOsPath, isReserved, toOsPath } from '../disk/names.ts';

/** A folder of the watched tree. It has either a watch of the system's, or a `survey` to compare with. */
export interface WatchedFolder {
  path: string;
  children: Map<string, WatchedFolder>;
  watch?: FSWatcher;
  /** The folder's `survey` when it was last polled. */
  survey?: string;
}

export function* everyFolder(folder: WatchedFolder | undefined): Generator<WatchedFolder> {
  if (!folder) return;
  yield folder;
  for (const child of folder.children.values()) yield* everyFolder(child);
}

/** An unreadable folder has none. Links are not folders. */
export async function subfolderNames(absolute: string): Promise<string[]> {
  const entries = await readdir(toOsPath(absolute), { withFileTypes: true }).catch(() => []);
  const names = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
  if (!names.some((name) => name.includes('\ufffd'))) return names.filter((name) => !isReserved(name));
  const lines = (await survey(absolute)).split('/').filter((line) => line.startsWith('folder'));
  return lines.map(nameInLine);
}

/** Every entry's state and name in one string, which keeps a million files affordable. */
export async function survey(absolute: string): Promise<string> {
  const names = (await readdir(toOsPath(absolute), 'buffer').catch(() => [])).map(fromOsPath);
  const lines: string[] = [];
  for (const name of names.sort()) {
    const stats = isReserved(name)
      ? undefined
      : await lstat(toOsPath(join(absolute, name))).catch(() => undefined);
    if (!stats) continue;
    const state = stats.isDirectory()
      ? `folder,${stats.ino},${stats.mode}`
      : `${stats.size},${stats.mtimeMs},${stats.ctimeMs}`;
    lines.push(`${state}:${name}`);
  }
  return lines.join('/');
}

/** The names that were added, removed or changed between two surveys. */
export function differences(before: string, after: string): Set<string> {
  if (before === after) return new Set();
  const lines = new Set(before.split('/'));
  const added = after.split('/').filter((line) => !lines.delete(line));
  return new Set([...lines, ...added].filter(Boolean).map(nameInLine));
}

function nameInLine(line: string): string {
  return line.slice(line.indexOf(':') + 1);
}
