import { quoted } from '../../../common/drive/path.ts';
import { NanoError } from '../../../common/errors.ts';

export function hasErrno(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && codes.includes((error as NodeJS.ErrnoException).code ?? '');
}

/** For `catch`: these failures give undefined, and others go on. */
export function ignoring(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!hasErrno(error, ...codes)) throw error;
    return undefined;
  };
}

/** An upload has no path until its commit. */
function subject(path: string | undefined): string {
  return path === undefined ? 'The file' : quoted(path);
}

/** The one answer for what is missing, hidden or outside, so that nobody can tell those apart. */
export function notFound(path?: string): NanoError {
  return new NanoError('not-found', `${subject(path)} does not exist, or is a link that leads nowhere.`);
}

export function notAFolder(path: string): NanoError {
  return new NanoError('not-a-folder', `${quoted(path)} is not a folder.`);
}

export function notAFile(path?: string): NanoError {
  return new NanoError('not-a-file', `${subject(path)} is not a file.`);
}

export function alreadyExists(path?: string): NanoError {
  return new NanoError('already-exists', `${subject(path)} already exists.`);
}

export function diskFull(path: string | undefined, cause?: unknown): NanoError {
  return new NanoError('disk-full', `${subject(path)} could not be saved: the disk is full.`, { cause });
}

/** The system's error in words that name `path` as the user knows it, and never the place on the disk. */
export function explain(error: unknown, path?: string): unknown {
  if (error instanceof NanoError || !(error instanceof Error)) return error;
  const failure = (code: NanoError['code'], reason: string): NanoError =>
    new NanoError(code, `${subject(path)} ${reason}`, { cause: error });
  switch ((error as NodeJS.ErrnoException).code) {
    case 'ENOENT':
    case 'ENOTDIR':
    case 'ELOOP':
      return notFound(path);
    case 'EEXIST':
    case 'ENOTEMPTY':
      return alreadyExists(path);
    case 'EISDIR':
    case 'ENXIO':
      return notAFile(path);
    case 'ENOSPC':
    case 'EDQUOT':
      return diskFull(path, error);
    case 'EACCES':
    case 'EPERM':
      return failure('unreadable', 'is closed to Nano by the permissions on its computer.');
    case 'EROFS':
      return failure('read-only', 'cannot be changed: the disk is read-only.');
    case 'EFBIG':
      return failure('limit-exceeded', 'is larger than this disk’s format allows.');
    case 'ENAMETOOLONG':
    case 'EILSEQ':
    case 'EINVAL':
      return failure('invalid-name', 'is a name that this disk cannot store.');
    case 'EBUSY':
    case 'ETXTBSY':
      return failure('locked', 'is in use by another program.');
    case 'EMFILE':
    case 'ENFILE':
      return failure('not-ready', 'cannot be opened now: its computer has too many files open.');
    case 'EIO':
      return failure('unreadable', 'could not be read or written: the disk reports a fault.');
    case 'ENODEV':
    case 'ESTALE':
    case 'ENOTCONN':
    case 'EHOSTDOWN':
      return failure('drive-unreachable', 'is on a disk that cannot be reached.');
    default:
      return error;
  }
}
