import { createWriteStream } from 'node:fs';
import { lstat, mkdir, stat, utimes } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { retry } from '../../../common/async/retry.ts';
import type { Download } from '../../../common/content/download.ts';
import type { Walked } from '../../../common/drive/entry.ts';
import { joinPath, nameOf, parentOf, quoted } from '../../../common/drive/path.ts';
import { hasCode, NanoError } from '../../../common/errors.ts';
import { explain, ignoring, notAFolder } from '../../drive/disk/errors.ts';
import { realPathOf } from '../../drive/disk/folder.ts';
import { hostProblem, toOsPath } from '../../drive/disk/names.ts';
import { toOsTime } from '../../drive/disk/open-file.ts';
import type { Context } from './file-commands.ts';
import { type Place, resolvePlace } from './place.ts';
import { saveFile } from './save-file.ts';
import { isUpToDate, type Progress, Tally } from './tally.ts';

const ATTEMPTS_ON_A_CHANGING_FILE = 3;

export async function get(
  context: Context,
  typed: string,
  local: string,
  { all = false } = {},
): Promise<void> {
  const { client, terminal } = context;
  if (local === '') throw new NanoError('invalid-input', 'Give a name for the copy.');
  const place = await resolvePlace(client, typed);
  // Opening first saves a round trip for a file.
  const download = await client.content.open(place.room, place.path).catch((error: unknown) => {
    if (!hasCode(error, 'not-a-file') || local === '-') throw error;
  });
  if (download && local === '-') {
    if (terminal.json)
      throw new NanoError('invalid-input', 'With --json, standard output is for the result.');
    return pipeline(download.read(), process.stdout, { end: false });
  }
  const tally = new Tally(terminal);
  try {
    if (download) await getFile(context, place, download, local, tally);
    else await getFolder(context, place, resolve(local), all, tally);
  } catch (error) {
    throw explain(error, local);
  }
  tally.finish('Downloaded');
}

async function getFile(
  context: Context,
  place: Place,
  download: Download,
  local: string,
  tally: Tally,
): Promise<void> {
  const wanted = /[\\/]$/.test(local) ? join(resolve(local), storable(nameOf(place.path))) : resolve(local);
  const existing = await stat(toOsPath(wanted)).catch(ignoring('ENOENT'));
  if (existing?.isDirectory()) {
    const hint = 'Give the copy’s own name, or end the folder’s with a slash.';
    throw new NanoError('not-a-file', `${quoted(local)} is a folder. ${hint}`);
  }
  await tally.file(download.size, async (progress) => {
    if (existing && !existing.isFile()) {
      // A device or a pipe is written to, never replaced.
      await pipeline(download.read(), createWriteStream(toOsPath(wanted)));
    } else {
      await mkdir(toOsPath(dirname(wanted)), { recursive: true });
      await fetchFile(context, place, existing ? await realPathOf(wanted) : wanted, progress, download);
    }
    return true;
  });
}

async function getFolder(
  context: Context,
  place: Place,
  target: string,
  all: boolean,
  tally: Tally,
): Promise<void> {
  const { drives } = context.client;
  const [top, steps] = await Promise.all([
    drives.stat(place.room, place.path),
    drives.walk(place.room, place.path, { fresh: true }),
  ]);
  await mkdir(toOsPath(target), { recursive: true }).catch((error) => {
    ignoring('EEXIST')(error);
    throw notAFolder(target);
  });
  const accepted = await makeFolders(target, steps, tally);
  await tally.files(accepted, async ({ path, entry }, progress) => {
    const file = join(target, path);
    try {
      const old = all ? undefined : await lstat(toOsPath(file), { bigint: true }).catch(ignoring('ENOENT'));
      if (old?.isFile() && isUpToDate({ size: Number(old.size), modified: Number(old.mtimeMs) }, entry))
        return false;
      await fetchFile(context, { ...place, path: joinPath(place.path, path) }, file, progress);
      return true;
    } catch (error) {
      throw explain(error, path);
    }
  });
  for (const { path, entry } of [...accepted, { path: '', entry: top }]) {
    if (entry.type !== 'folder') continue;
    await utimes(toOsPath(join(target, path)), new Date(), toOsTime(entry.modified)).catch(ignoring('EPERM'));
  }
}

/**
 * Makes the folders, and gives the steps that may be written. The agent chose these names, so each must be one
 * plain name here too, and none may pass through a link that is already in the target.
 */
async function makeFolders(target: string, steps: Walked[], tally: Tally): Promise<Walked[]> {
  const folders = new Set(['']);
  const taken = new Set<string>();
  const accepted: Walked[] = [];
  for (const step of steps) {
    const { path, entry, problem } = step;
    if (!folders.has(parentOf(path))) continue;
    if (problem) {
      tally.leaveOut(path, problem);
      continue;
    }
    try {
      storable(entry.name);
      const spelling = process.platform === 'linux' ? path : path.normalize().toLowerCase();
      if (taken.has(spelling))
        throw new NanoError('already-exists', 'This computer takes it for another name.');
      taken.add(spelling);
      if (entry.type === 'folder') {
        const folder = toOsPath(join(target, path));
        await mkdir(folder).catch(ignoring('EEXIST'));
        if (!(await lstat(folder)).isDirectory()) throw notAFolder(join(target, path));
        folders.add(path);
      }
      accepted.push(step);
    } catch (error) {
      tally.fail(path, explain(error, path));
    }
  }
  return accepted;
}

function storable(name: string): string {
  const problem = hostProblem(name);
  if (problem) throw new NanoError('invalid-name', problem);
  return name;
}

/** Starts over if the file changes on the way. */
function fetchFile(
  { client }: Context,
  { room, path }: Place,
  target: string,
  progress: Progress,
  opened?: Download,
): Promise<void> {
  const attempt = async (): Promise<void> => {
    const download = opened ?? (await client.content.open(room, path));
    opened = undefined;
    await saveFile(download, target, progress);
  };
  return retry(attempt, {
    attempts: ATTEMPTS_ON_A_CHANGING_FILE,
    shouldRetry: (error) => hasCode(error, 'stale'),
  });
}
