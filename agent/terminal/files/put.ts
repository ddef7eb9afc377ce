import { stat } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import type { Walked } from '../../../common/drive/entry.ts';
import { displayName, joinPath, parentOf } from '../../../common/drive/path.ts';
import { walkTree } from '../../../common/drive/walk.ts';
import { modifiedOf } from '../../drive/disk/entries.ts';
import { explain, notAFile } from '../../drive/disk/errors.ts';
import { realPathOf } from '../../drive/disk/folder.ts';
import { nameWithRemark, toOsPath } from '../../drive/disk/names.ts';
import type { Context } from './file-commands.ts';
import { LocalFolder } from './local-folder.ts';
import { type Place, resolvePlace } from './place.ts';
import { RemoteFolder } from './remote-folder.ts';
import { isUpToDate, Tally } from './tally.ts';
import { uploadFile } from './upload-file.ts';

export async function put(
  context: Context,
  local: string,
  typed: string,
  { all = false } = {},
): Promise<void> {
  const real = await realPathOf(local).catch((error) => Promise.reject(explain(error, local || ' ')));
  const stats = await stat(toOsPath(real), { bigint: true });
  if (!stats.isDirectory() && !stats.isFile()) throw notAFile(local);
  const place = await resolvePlace(context.client, typed);
  const tally = new Tally(context.terminal);
  let { path } = place;
  if (stats.isDirectory()) {
    await putFolder(context, new LocalFolder(real, local), place, all, tally);
    if (path)
      await context.client.drives.mkdir(place.room, path, { parents: true, modified: modifiedOf(stats) });
  } else {
    if (place.meansFolder || path === '') path = joinPath(path, basename(resolve(local)));
    const file = await new LocalFolder(dirname(real), dirname(local)).openFile(basename(real));
    await tally.file(file.size, async (progress) => {
      ({ path } = await uploadFile(context.client, file, { ...place, path }, progress));
      return true;
    });
  }
  tally.finish('Uploaded', { path });
}

async function putFolder(
  context: Context,
  local: LocalFolder,
  place: Place,
  all: boolean,
  tally: Tally,
): Promise<void> {
  const remote = new RemoteFolder(context.client, place);
  const [walked] = await Promise.all([walkTree((path) => local.list(path)), remote.listing('')]);
  for (const { path, problem } of walked) if (problem) tally.leaveOut(path, problem);
  const steps = walked.filter(({ problem }) => !problem);
  const destinations = await destinationsOf(context, steps, remote);
  const destination = (path: string): string => destinations.get(path) ?? path;

  await tally.files(steps, async ({ path, entry }, progress) => {
    const old = await remote.entry(destination(path));
    if (!all && old?.type === 'file' && isUpToDate(old, entry)) return false;
    const to = { ...place, path: joinPath(place.path, destination(path)) };
    await uploadFile(context.client, await local.openFile(path), to, progress);
    return true;
  });
  await remote.finishFolders(
    steps.map((step) => ({ ...step, path: destination(step.path) })),
    tally,
  );
}

/**
 * The agent normalises new names, so of two that differ only in Unicode form one would replace the other.
 * The second gets a number, unless the drive already has both.
 */
async function destinationsOf(
  { terminal }: Context,
  steps: Walked[],
  remote: RemoteFolder,
): Promise<Map<string, string>> {
  const destinations = new Map<string, string>();
  const firstSpellings = new Map<string, string>();
  const taken = new Set(steps.map(({ path }) => path.normalize()));
  for (const { path, entry } of steps) {
    const folder = destinations.get(parentOf(path)) ?? '';
    const key = joinPath(folder, entry.name.normalize());
    const twin = firstSpellings.get(key);
    let name = entry.name;
    if (twin === undefined) firstSpellings.set(key, name);
    else if (!(await remote.listing(folder).then((there) => there.has(twin) && there.has(entry.name)))) {
      for (let number = 2; taken.has(joinPath(parentOf(path), name).normalize()); number++) {
        name = nameWithRemark(entry.name, String(number), entry.type === 'folder');
      }
      taken.add(joinPath(parentOf(path), name).normalize());
      terminal.note(`${displayName(path)} looks like another name in its folder, and is stored as ${name}.`);
    }
    destinations.set(path, joinPath(folder, name));
  }
  return destinations;
}
