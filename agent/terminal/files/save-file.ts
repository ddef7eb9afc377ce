import { createHash } from 'node:crypto';
import { constants, writeSync } from 'node:fs';
import { lstat, open, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { free } from '../../../common/bulk/free.ts';
import type { Download } from '../../../common/content/download.ts';
import { CHUNK_BYTES } from '../../../common/content/layout.ts';
import { hasCode } from '../../../common/errors.ts';
import { ignoring, notAFile } from '../../drive/disk/errors.ts';
import { RESERVED_FOLDER, toOsPath } from '../../drive/disk/names.ts';
import { toOsTime } from '../../drive/disk/open-file.ts';
import { inheritAccess } from '../../drive/writes/received-file.ts';
import type { Progress } from './tally.ts';

const OPEN_OR_CREATE = constants.O_WRONLY | constants.O_CREAT | constants.O_NOFOLLOW;

/**
 * Downloads beside `target` and then renames, so `target` is always one whole version. The unfinished file is
 * named for the content's stamp: a later run goes on with it only if that is still the same.
 */
export async function saveFile(download: Download, target: string, progress: Progress): Promise<void> {
  const old = await lstat(toOsPath(target), { bigint: true }).catch(ignoring('ENOENT'));
  if (old?.isDirectory()) throw notAFile(target);
  const prefix = `${RESERVED_FOLDER}.part-${shortHash(basename(target))}`;
  const partName = prefix + shortHash(download.stamp);
  const part = toOsPath(join(dirname(target), partName));
  const resumable = download.size > CHUNK_BYTES;
  if (resumable) await removeOtherVersions(dirname(target), prefix, partName);

  const handle = await open(part, OPEN_OR_CREATE, 0o666);
  try {
    if (old?.isFile()) await inheritAccess(handle, old, false);
    const stored = resumable ? Math.min((await handle.stat()).size, download.size) : 0;
    let position = stored - (stored % CHUNK_BYTES);
    for await (const piece of download.read({ start: position })) {
      writeNow(handle.fd, piece, position);
      progress((position += piece.length));
      free(piece);
    }
    await handle.utimes(new Date(), toOsTime(download.modified));
    if (old) await handle.sync();
  } catch (error) {
    if (!resumable || hasCode(error, 'stale', 'forged', 'corrupt')) await rm(part, { force: true });
    throw error;
  } finally {
    await handle.close();
  }
  await rename(part, toOsPath(target));
}

/** The command has nothing else to do meanwhile, and waking a thread of the pool costs more than the write. */
function writeNow(file: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length;) {
    done += writeSync(file, bytes, done, bytes.length - done, position + done);
  }
}

async function removeOtherVersions(folder: string, prefix: string, keep: string): Promise<void> {
  for (const name of await readdir(toOsPath(folder)).catch(() => [])) {
    if (name.startsWith(prefix) && name !== keep) await rm(toOsPath(join(folder, name)), { force: true });
  }
}

function shortHash(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}
