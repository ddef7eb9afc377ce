import { access, constants, mkdir, readFile, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { messageOf, NanoError } from '../../common/errors.ts';

const ANY_WRITE_BIT = 0o222;

/** Empty when there is no such file. */
export async function readSettingsFile(file: string): Promise<Uint8Array> {
  try {
    return await readFile(file);
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ENOENT') return new Uint8Array();
    throw new NanoError('invalid-config', `Cannot read ${file}: ${messageOf(cause)}`, { cause });
  }
}

/** Leaves a file that exists alone. Where none can be made, the defaults serve. */
export async function createSettingsFile(file: string, text: string): Promise<void> {
  try {
    await mkdir(path.dirname(file), { recursive: true, mode: 0o700 });
    await writeFile(file, text, { flag: 'wx', mode: 0o600 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST' && !isRefusal(error)) throw error;
  }
}

/** The mode is checked too, since a rename, and the superuser, would ignore it. */
export async function isReadOnly(file: string): Promise<boolean> {
  try {
    await access(path.dirname(file), constants.W_OK);
    await access(file, constants.W_OK);
    return ((await stat(file)).mode & ANY_WRITE_BIT) === 0;
  } catch (error) {
    return isRefusal(error);
  }
}

export async function replaceSettingsFile(file: string, bytes: Uint8Array): Promise<void> {
  if (await isReadOnly(file)) throw readOnly(file);
  try {
    await writeFileAtomic(file, Buffer.from(bytes));
  } catch (cause) {
    if (isRefusal(cause)) throw readOnly(file);
    if ((cause as NodeJS.ErrnoException).code !== 'ENOSPC') throw cause;
    throw new NanoError('disk-full', `${path.basename(file)} could not be saved: the disk is full.`, {
      cause,
    });
  }
}

function isRefusal(error: unknown): boolean {
  return ['EACCES', 'EPERM', 'EROFS'].includes((error as NodeJS.ErrnoException).code ?? '');
}

function readOnly(file: string): NanoError {
  return new NanoError('read-only', `${file} is read-only, so this computer's settings cannot be changed.`);
}
