import type { BigIntStats, Dirent } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, relative, sep } from 'node:path';
import { isWithin, joinPath, nameOf, parentOf } from '../../../common/drive/path.ts';
import { hasCode } from '../../../common/errors.ts';
import { hasErrno, notFound } from '../../drive/disk/errors.ts';
import { Folder, realPathOf, SELF } from '../../drive/disk/folder.ts';
import { fromOsPath, isReserved } from '../../drive/disk/names.ts';
import { OpenFile } from '../../drive/disk/open-file.ts';
import { Visit } from '../../drive/disk/visit.ts';

/** A drive's folder, as the main process found it. */
export interface Mounted {
  realPath: string;
  /** Differs whenever another folder has taken the place. */
  identity: string;
}

/** `gone` is certain. `lost` may come back: the file or its folder cannot be looked at now. */
export type Sighting = BigIntStats | 'gone' | 'lost';

export interface Child {
  name: string;
  isFolder: boolean;
}

/**
 * The indexer's way to a drive, through the same confinement as every request. A file counts only under its real
 * path: one that is reached through a link would be found in a scope where it does not lie.
 */
export class Disk {
  /** From the top of the drive. */
  private readonly hidden: string[];

  /** `hiddenFolders` are real, absolute paths. They seem not to be there. */
  constructor(
    readonly mounted: Mounted,
    hiddenFolders: string[],
  ) {
    this.hidden = hiddenFolders.map((folder) => relative(mounted.realPath, folder).replaceAll(sep, '/'));
  }

  sight(paths: string[]): Promise<Sighting[]> {
    return this.inTheirFolders(paths, (folder, path) => sightIn(folder, nameOf(path)), goneOrLost);
  }

  /** Opens the files side by side. The result is undefined for one that cannot be opened or read. */
  withFiles<T>(paths: string[], read: (file: OpenFile) => Promise<T>): Promise<(T | undefined)[]> {
    const readOne = async (folder: Folder, path: string): Promise<T> => {
      const file = await openIn(folder, path);
      return read(file).finally(() => file.close());
    };
    return this.inTheirFolders<T | undefined>(paths, readOne, () => undefined);
  }

  children(path: string): Promise<Child[]> {
    return this.inFolder(path, async (folder) => {
      let entries: Dirent<string | Buffer>[] = await readdir(folder.at(SELF), { withFileTypes: true });
      if (entries.some(({ name }) => name.includes('\ufffd'))) {
        entries = await readdir(folder.at(SELF), { withFileTypes: true, encoding: 'buffer' });
      }
      return entries
        .map((entry) => ({ name: textOf(entry.name), isFolder: entry.isDirectory() }))
        .filter(({ name }) => !this.isHidden(joinPath(path, name)));
    });
  }

  /** The caller closes it. */
  open(path: string): Promise<OpenFile> {
    return this.inFolder(parentOf(path), (folder) => openIn(folder, path));
  }

  /** Enters each folder once, for all the paths that are in it. */
  private async inTheirFolders<T>(
    paths: string[],
    work: (folder: Folder, path: string) => Promise<T>,
    instead: (error: unknown) => T,
  ): Promise<T[]> {
    const byFolder = new Map<string, string[]>();
    for (const path of paths.filter((one) => !this.isHidden(one))) {
      if (!byFolder.get(parentOf(path))?.push(path)) byFolder.set(parentOf(path), [path]);
    }
    const results = new Map<string, T>();
    for (const [parent, inside] of byFolder) {
      const workOnAll = (folder: Folder): Promise<T[]> =>
        Promise.all(inside.map((path) => work(folder, path).catch(instead)));
      const found = await this.inFolder(parent, workOnAll).catch((error) => inside.map(() => instead(error)));
      inside.forEach((path, at) => results.set(path, found[at] as T));
    }
    return paths.map((path) => results.get(path) ?? instead(notFound(path)));
  }

  private isHidden(path: string): boolean {
    return isReserved(nameOf(path)) || this.hidden.some((folder) => isWithin(folder, path));
  }

  private async inFolder<T>(path: string, work: (folder: Folder) => Promise<T>): Promise<T> {
    const { realPath } = this.mounted;
    const top = await Folder.openTop(realPath);
    const visit = new Visit({ top, topPaths: [realPath], base: '', normalization: 'keep' });
    try {
      const folder = path === '' ? top : await visit.enter(path);
      if (folder.path !== path) throw notFound(path);
      return await work(folder);
    } finally {
      visit.close();
    }
  }
}

async function openIn(folder: Folder, path: string): Promise<OpenFile> {
  const stats = await folder.lstat(nameOf(path));
  if (!stats) throw notFound(path);
  return OpenFile.open({ folder, name: nameOf(path), stats }, path);
}

async function sightIn(folder: Folder, name: string): Promise<Sighting> {
  const stats = await folder.lstat(name);
  if (!stats) return 'gone';
  if (process.platform === 'linux' || stats.isSymbolicLink()) return stats;
  // Where names ignore case, the old name of a renamed file still answers.
  return basename(await realPathOf(folder.at(name).toString())) === name ? stats : 'gone';
}

function goneOrLost(error: unknown): 'gone' | 'lost' {
  const isGone =
    hasCode(error, 'not-found', 'not-a-folder', 'invalid-name') ||
    hasErrno(error, 'ENOENT', 'ENOTDIR', 'ELOOP');
  return isGone ? 'gone' : 'lost';
}

function textOf(name: string | Buffer): string {
  return typeof name === 'string' ? name : fromOsPath(name);
}
