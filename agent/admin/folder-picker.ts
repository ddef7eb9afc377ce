import type { Dirent } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import path from 'node:path';
import { type FolderListing, MAX_PICKER_FOLDERS } from '../../common/agents/admin-operations.ts';
import { messageOf, NanoError } from '../../common/errors.ts';
import type { Config } from '../config/config.ts';
import { resolveUserPath } from '../config/paths.ts';
import { isSensitiveInside, sensitivePathRefusal } from '../policy/sensitive-paths.ts';

type Place = FolderListing['places'][number];

const MOUNT_FOLDERS = ['/Volumes', '/media', '/run/media', '/mnt', '/srv'];
const DRIVE_LETTERS = [...'CDEFGHIJKLMNOPQRSTUVWXYZ'];
const byName = new Intl.Collator(undefined, { numeric: true }).compare;

/** The real path of a folder that exists, as a person wrote it. A relative one starts at the home folder. */
export async function existingFolder(written: string): Promise<string> {
  const wanted = resolveUserPath(written, homedir());
  const folder = await realpath(wanted).catch((error) => Promise.reject(explain(wanted, error)));
  if (!(await isFolder(folder))) throw new NanoError('not-a-folder', `${wanted} is not a folder.`);
  if (folder.includes('\ufffd')) {
    throw new NanoError('invalid-name', `${wanted} cannot be a drive: its path is not UTF-8. Rename it.`);
  }
  return folder;
}

/** One step of the remote folder picker: folders only, and none that is hidden. */
export async function listFolders(config: Config, written = '~'): Promise<FolderListing> {
  const folder = await existingFolder(written);
  const entries = isSensitiveInside(config, folder) ? [] : await entriesOf(folder);
  const names: string[] = [];
  for (const entry of entries.filter(({ name }) => !name.startsWith('.'))) {
    const leadsToFolder = entry.isSymbolicLink() && (await isFolder(path.join(folder, entry.name)));
    if (entry.isDirectory() || leadsToFolder) names.push(entry.name);
  }
  return {
    path: folder,
    parent: path.dirname(folder) === folder ? undefined : path.dirname(folder),
    refusal: sensitivePathRefusal(config, folder),
    folders: names.sort(byName).slice(0, MAX_PICKER_FOLDERS),
    omitted: Math.max(0, names.length - MAX_PICKER_FOLDERS),
    separator: path.sep,
    places: await places(),
  };
}

function entriesOf(folder: string): Promise<Dirent[]> {
  return readdir(folder, { withFileTypes: true }).catch((error) => Promise.reject(explain(folder, error)));
}

async function places(): Promise<Place[]> {
  const candidates = path.sep === '/' ? MOUNT_FOLDERS : DRIVE_LETTERS.map((letter) => `${letter}:\\`);
  const inUse = await Promise.all(candidates.map((folder) => entriesOf(folder).catch(() => [])));
  const disks = candidates.filter((_, at) => inUse[at]?.length);
  return [{ name: 'Home', path: homedir() }, ...disks.map((disk) => ({ name: disk, path: disk }))];
}

async function isFolder(file: string): Promise<boolean> {
  return (await stat(file).catch(() => undefined))?.isDirectory() ?? false;
}

function explain(folder: string, cause: NodeJS.ErrnoException): NanoError {
  if (cause.code === 'ENOENT' || cause.code === 'ENOTDIR') {
    return new NanoError('not-found', `There is no folder ${folder}.`, { cause });
  }
  return new NanoError('unreadable', `Cannot open ${folder} (${cause.code ?? messageOf(cause)}).`, { cause });
}
