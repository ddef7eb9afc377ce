import fs, { type BigIntStats, constants } from 'node:fs';
import { mkdir, open, readdir, realpath } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { joinPath } from '../../../common/drive/path.ts';
import { ignoring } from './errors.ts';
import { fromOsPath, toOsPath } from './names.ts';

// The callback forms cost far less for each call than those of `fs/promises`.
const openDescriptor = promisify(fs.open);
const lstat = promisify(fs.lstat);

/** Linux's flag for a descriptor that only marks a place. Node does not name it. */
const O_PATH = 0o10000000;
const HOLD = O_PATH | constants.O_DIRECTORY | constants.O_NOFOLLOW;

/** Without O_NONBLOCK, a pipe swapped in for a file would hold the thread for ever. */
export const READ_ENTRY = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

export const HAS_DESCRIPTOR_PATHS = process.platform === 'linux' && fs.existsSync('/proc/self/fd');

/** The name by which a folder finds itself. */
export const SELF = '.';

export async function realPathOf(path: string): Promise<string> {
  return fromOsPath(await realpath(toOsPath(path), 'buffer'));
}

/**
 * A real folder of a drive, entered one name at a time and never through a link.
 *
 * On Linux it is held open and its entries are reached through the descriptor, so a link swapped in above it
 * changes nothing. Elsewhere `verify` checks, after each opening and before each change, that it still is
 * where it was.
 */
export class Folder {
  private closed = false;

  private constructor(
    /** From the top of the drive. */
    readonly path: string,
    private readonly absolute: string,
    private readonly descriptor?: number,
    private readonly lender?: Folder,
  ) {}

  static async openTop(absolute: string, byDescriptor: boolean = HAS_DESCRIPTOR_PATHS): Promise<Folder> {
    if (!byDescriptor) return new Folder('', absolute);
    const descriptor = await openDescriptor(toOsPath(absolute), HOLD);
    if (fromOsPath(fs.readlinkSync(`/proc/self/fd/${descriptor}`, 'buffer')) === absolute) {
      return new Folder('', absolute, descriptor);
    }
    fs.closeSync(descriptor);
    throw swapped();
  }

  /** What to hand to the operating system for the entry `name`. */
  at(name: string): string | Buffer {
    // The number of a closed descriptor may already mean another folder.
    if (this.closed || this.lender?.closed) throw swapped();
    if (this.descriptor === undefined) return toOsPath(join(this.absolute, name));
    return toOsPath(`/proc/self/fd/${this.descriptor}/${name}`);
  }

  pathOf(name: string): string {
    return name === SELF ? this.path : joinPath(this.path, name);
  }

  /** The same for every hold on this folder, wherever it is moved. */
  identity(): string {
    if (this.descriptor === undefined) return this.absolute;
    const { dev, ino } = fs.fstatSync(this.descriptor, { bigint: true });
    return `${dev}/${ino}`;
  }

  /** A second hold that costs nothing. Closing it leaves this one open, and it must not outlast this one. */
  borrow(): Folder {
    return new Folder(this.path, this.absolute, this.descriptor, this);
  }

  async enter(name: string): Promise<Folder> {
    const absolute = join(this.absolute, name);
    if (this.descriptor !== undefined) {
      return new Folder(this.pathOf(name), absolute, await openDescriptor(this.at(name), HOLD));
    }
    const [stats, real] = await Promise.all([this.lstat(name), realPathOf(absolute)]);
    const stayed = name === SELF ? real === this.absolute : dirname(real) === this.absolute;
    if (!stats?.isDirectory() || !stayed) throw swapped();
    // The real name may differ in case, or be the long form of a short one.
    const realName = name === SELF ? SELF : real.slice(this.absolute.length).replace(/^[\\/]/, '');
    return new Folder(this.pathOf(realName), real);
  }

  /** Enters `name`, making it first if need be. */
  async provide(name: string, mode?: number): Promise<Folder> {
    const existing = await this.enter(name).catch(ignoring('ENOENT'));
    if (existing) return existing;
    await this.verify();
    await mkdir(this.at(name), mode).catch(ignoring('EEXIST'));
    await this.sync();
    return this.enter(name);
  }

  async within<T>(name: string, work: (folder: Folder) => Promise<T>): Promise<T> {
    const folder = await this.enter(name);
    try {
      return await work(folder);
    } finally {
      folder.close();
    }
  }

  /** Of the entry itself, if it is a link. */
  lstat(name: string): Promise<BigIntStats | undefined> {
    return lstat(this.at(name), { bigint: true }).catch(ignoring('ENOENT'));
  }

  async names(): Promise<string[]> {
    const names = await readdir(this.at(SELF));
    const lossy = names.some((name) => name.includes('\ufffd'));
    const exact = lossy ? (await readdir(this.at(SELF), 'buffer')).map(fromOsPath) : names;
    await this.verify();
    return exact;
  }

  async verify(): Promise<void> {
    if (this.descriptor === undefined && (await realPathOf(this.absolute)) !== this.absolute) throw swapped();
  }

  /** Whether what was opened as `name` really is this folder's entry. */
  async holds(name: string, opened: BigIntStats): Promise<boolean> {
    if (this.descriptor !== undefined) return true;
    await this.verify();
    const entry = await this.lstat(name);
    return entry?.ino === opened.ino && (entry.dev === opened.dev || process.platform === 'win32');
  }

  /** Makes new and renamed entries durable. Windows and some network disks cannot, and need not. */
  async sync(): Promise<void> {
    const unsupported = ignoring('EISDIR', 'EPERM', 'EACCES', 'EINVAL', 'ENOTSUP', 'ENOENT');
    const handle = await open(this.at(SELF), 'r').catch(unsupported);
    await handle
      ?.sync()
      .catch(unsupported)
      .finally(() => handle.close());
  }

  close(): void {
    if (!this.closed && !this.lender && this.descriptor !== undefined) fs.closeSync(this.descriptor);
    this.closed = true;
  }
}

export function swapped(): Error {
  return Object.assign(new Error('The path no longer leads where it did.'), { code: 'ELOOP' });
}
