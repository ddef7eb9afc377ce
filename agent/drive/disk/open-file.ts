import type { BigIntStats } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { quoted } from '../../../common/drive/path.ts';
import { NanoError } from '../../../common/errors.ts';
import { modifiedOf, versionOf } from './entries.ts';
import { explain, notAFile } from './errors.ts';
import { READ_ENTRY, swapped } from './folder.ts';
import type { Existing } from './resolve.ts';

/** All that any change to a file alters, as decimal numbers. */
export interface FileState {
  inode: string;
  size: string;
  mtimeNs: string;
  ctimeNs: string;
}

/** One version of a file. Reads fail with `stale` once it has changed. */
export class OpenFile {
  readonly size: number;
  readonly modified: number;
  readonly version: string;
  readonly state: FileState;
  /** When its content or attributes last changed, by this computer's clock. */
  readonly changedAt: number;

  private constructor(
    readonly handle: FileHandle,
    /** From the top of the drive, with links resolved. */
    readonly path: string,
    private readonly askedPath: string,
    private readonly stats: BigIntStats,
  ) {
    this.size = Number(stats.size);
    this.modified = modifiedOf(stats);
    this.version = versionOf(stats);
    this.changedAt = Number(stats.ctimeMs);
    this.state = {
      inode: String(stats.ino),
      size: String(stats.size),
      mtimeNs: String(stats.mtimeNs),
      ctimeNs: String(stats.ctimeNs),
    };
  }

  static async open({ folder, name, stats: seen }: Existing, askedPath: string): Promise<OpenFile> {
    if (!seen.isFile()) throw notAFile(askedPath);
    const handle = await open(folder.at(name), READ_ENTRY);
    try {
      const stats = await handle.stat({ bigint: true });
      if (!stats.isFile()) throw notAFile(askedPath);
      if (!(await folder.holds(name, stats))) throw swapped();
      return new OpenFile(handle, folder.pathOf(name), askedPath, stats);
    } catch (error) {
      await handle.close();
      throw error;
    }
  }

  /** Fills `target`, or reads to the end, and says how many bytes that were. */
  async read(target: Uint8Array, position: number): Promise<number> {
    const wanted = target.subarray(0, Math.max(0, this.size - position));
    const filled = await readFully(this.handle, wanted, position).catch((error) => this.fail(error));
    // A write moves the times before it moves the bytes, so this check covers all since the opening.
    await this.checkUnchanged();
    if (filled < wanted.length) throw this.changed();
    return filled;
  }

  async checkUnchanged(): Promise<void> {
    const now = await this.handle.stat({ bigint: true }).catch((error) => this.fail(error));
    const { size, mtimeNs, ctimeNs } = this.stats;
    if (now.size !== size || now.mtimeNs !== mtimeNs || now.ctimeNs !== ctimeNs) throw this.changed();
  }

  close(): Promise<void> {
    return this.handle.close();
  }

  private changed(): NanoError {
    const what = this.askedPath === '' ? 'The file' : quoted(this.askedPath);
    return new NanoError('stale', `${what} changed while it was being read.`);
  }

  private fail(error: unknown): never {
    throw explain(error, this.askedPath);
  }
}

export async function readFully(handle: FileHandle, target: Uint8Array, position: number): Promise<number> {
  let filled = 0;
  while (filled < target.length) {
    const { bytesRead } = await handle.read(target, filled, target.length - filled, position + filled);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return filled;
}

export async function writeFully(handle: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    done += (await handle.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
  }
}

/**
 * A time for `utimes`. As text, since Node takes a negative number for "now"; and half a microsecond later,
 * since it cuts off what the fraction loses in binary.
 */
export function toOsTime(milliseconds: number): string {
  return String(milliseconds / 1000 + (milliseconds < 0 ? 0 : 5e-7));
}
