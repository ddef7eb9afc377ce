import { relative, resolve, sep } from 'node:path';
import glob from 'fast-glob';
import { joinPath, MAX_PATH_LENGTH } from '../../../common/drive/path.ts';
import { Bell } from './bell.ts';
import type { Child, Disk } from './disk.ts';

/** The walk pauses this far ahead of its reader. */
const MAX_UNTAKEN = 20_000;
const PARALLEL_FOLDERS = 4;

/**
 * Every path below a folder, a page at a time. fast-glob walks, and reads each folder through `Disk`. Names
 * reach it percent-encoded, because its patterns pass over some, such as those with a line break.
 */
export async function* discover(
  disk: Disk,
  folder: string,
  pageSize: number,
  onUnreadable: (path: string) => void,
): AsyncGenerator<string[]> {
  const cwd = resolve(sep, 'drive');
  const pathOf = (found: string): string => joinPath(folder, decodeURIComponent(found));
  const bell = new Bell();
  let untaken = 0;

  const list = async (directory: string): Promise<Child[]> => {
    await bell.until(() => untaken < MAX_UNTAKEN);
    const path = pathOf(relative(cwd, directory).replaceAll(sep, '/'));
    const children = await disk.children(path).catch(() => (onUnreadable(path), []));
    const reachable = children.filter(({ name }) => joinPath(path, name).length <= MAX_PATH_LENGTH);
    untaken += reachable.length;
    return reachable;
  };
  const readdir = (
    directory: string,
    _options: unknown,
    done: (error: null, entries: unknown[]) => void,
  ): void => void list(directory).then((children) => done(null, children.map(asDirent)));

  const options = { cwd, dot: true, onlyFiles: false, followSymbolicLinks: false, unique: false };
  const fs = { readdir } as unknown as glob.FileSystemAdapter;
  const page: string[] = [];
  for await (const found of glob.stream('**', { ...options, fs, concurrency: PARALLEL_FOLDERS })) {
    if (--untaken === MAX_UNTAKEN - 1) bell.ring();
    if (page.push(pathOf(String(found))) >= pageSize) yield page.splice(0);
  }
  if (page.length > 0) yield page;
}

function asDirent({ name, isFolder }: Child): object {
  return {
    name: encodeURIComponent(name.toWellFormed()),
    isDirectory: () => isFolder,
    isFile: () => !isFolder,
    isSymbolicLink: () => false,
  };
}
