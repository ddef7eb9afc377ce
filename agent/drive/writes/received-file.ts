import { execFile } from 'node:child_process';
import type { BigIntStats } from 'node:fs';
import { type FileHandle, writeFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { ignoring } from '../disk/errors.ts';

/** Disks such as FAT have no modes and no owners. */
const ignoreUnsupported = ignoring('EPERM', 'ENOTSUP', 'ENOSYS', 'EINVAL');

/** A file that takes another's place is as private as that one was. */
export async function inheritAccess(
  handle: FileHandle,
  from: BigIntStats,
  restricted: boolean,
): Promise<void> {
  await handle.chown(Number(from.uid), Number(from.gid)).catch(ignoreUnsupported);
  await handle.chmod(Number(from.mode) & (restricted ? 0o666 : 0o777)).catch(ignoreUnsupported);
}

/** Makes macOS and Windows ask before they run the file. Linux has no such mark, and nor have some disks. */
export async function markFromInternet(
  path: string | Buffer,
  platform: NodeJS.Platform = process.platform,
): Promise<void> {
  try {
    if (platform === 'win32') await writeFile(`${path}:Zone.Identifier`, '[ZoneTransfer]\r\nZoneId=3\r\n');
    if (platform === 'darwin') {
      const mark = `0081;${Math.floor(Date.now() / 1000).toString(16)};Nano;`;
      await promisify(execFile)('/usr/bin/xattr', ['-w', 'com.apple.quarantine', mark, String(path)]);
    }
  } catch {
    // The file is worth more than its mark.
  }
}
