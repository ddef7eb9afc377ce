import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import type { OnClash, Placed } from '../../../common/drive/entry.ts';
import { nameOf, quoted } from '../../../common/drive/path.ts';
import { NanoError } from '../../../common/errors.ts';
import { versionOf } from '../disk/entries.ts';
import { explain } from '../disk/errors.ts';
import type { Folder } from '../disk/folder.ts';
import { readFully, toOsTime, writeFully } from '../disk/open-file.ts';
import type { Location } from '../disk/resolve.ts';
import type { Visit } from '../disk/visit.ts';
import type { Scope } from '../scope.ts';
import { type Author, type Change, outcomeOf } from './change.ts';
import { removeTree } from './remove-tree.ts';
import { inheritAccess, markFromInternet } from './received-file.ts';

const OPEN_OR_CREATE = constants.O_RDWR | constants.O_CREAT | constants.O_NOFOLLOW;

/** Steps, in milliseconds, that disks of ever coarser clocks can tell apart. */
const TIME_NUDGES = [0.002, 10, 2000];

export interface UploadRules {
  /** The version that the upload replaces. If the file has another by now, both are kept. */
  expected?: string;
  onClash?: OnClash;
}

export interface CommitOptions extends UploadRules, Author {
  size: number;
  modified?: number;
}

/** What an upload does, given what is at its path. A link to a file stands for that file. */
export async function judgeUpload(
  visit: Visit,
  found: Location,
  path: string,
  { expected, onClash = 'replace' }: UploadRules,
): Promise<{ target: Location; outcome: Placed['outcome'] }> {
  const linked = found.stats?.isSymbolicLink() ? await visit.find(path).catch(() => undefined) : undefined;
  const current = linked ?? found;
  let outcome: Placed['outcome'];
  if (expected === undefined || !current.stats) outcome = outcomeOf(found, path, onClash);
  else outcome = current.stats.isFile() && versionOf(current.stats) === expected ? 'replaced' : 'conflict';
  if (outcome === 'replaced' && current.stats?.isDirectory()) {
    throw new NanoError('not-a-file', `${quoted(path)} is a folder, and cannot be replaced by a file.`);
  }
  return { target: outcome === 'replaced' || outcome === 'skipped' ? current : found, outcome };
}

/** A file on its way in. Until `commit` it lies in the reserved folder, where it can be resumed by its id. */
export class Upload {
  private readonly writes = new Set<Promise<unknown>>();
  private sealed = false;

  private constructor(
    private readonly scope: Scope,
    private readonly id: string,
    /** Where the temporary file lies. It is held for as long as the file is. */
    private readonly folder: Folder,
    private readonly handle: FileHandle,
    /** How much was on the disk when it was opened. */
    readonly size: number,
  ) {}

  /** Closes any earlier opening of the same id, which could otherwise write into the committed file. */
  static open(scope: Scope, id: string): Promise<Upload> {
    const { uploads, uploadTurns } = scope.drive;
    return uploadTurns.run(id, async () => {
      await uploads.get(id)?.close();
      const upload = await scope.read(undefined, async (visit) => {
        const folder = await visit.reserved('uploads');
        const handle = await open(folder.at(id), OPEN_OR_CREATE, 0o666);
        const { size } = await handle.stat();
        return new Upload(scope, id, visit.release(folder), handle, size);
      });
      uploads.set(id, upload);
      return upload;
    });
  }

  static discard(scope: Scope, id: string): Promise<void> {
    return scope.drive.uploadTurns.run(id, async () => {
      await scope.drive.uploads.get(id)?.close();
      await scope.read(undefined, async (visit) => {
        const folder = await visit.reservedIfThere('uploads');
        if (folder) await removeTree(folder, id);
      });
    });
  }

  async write(bytes: Uint8Array, position: number): Promise<void> {
    const write = this.use(() => writeFully(this.handle, bytes, position));
    this.writes.add(write);
    await write.finally(() => this.writes.delete(write));
  }

  read(target: Uint8Array, position: number): Promise<number> {
    return this.use(() => readFully(this.handle, target, position));
  }

  sync(): Promise<void> {
    return this.use(() => this.handle.datasync());
  }

  /**
   * Puts the file in place, durably, and closes it. After a refusal it can be opened again. Whether this repeats
   * an earlier commit is for the caller to decide, with `DriveView.recall`.
   */
  commit(path: string, options: CommitOptions): Promise<Placed> {
    return this.scope.drive.uploadTurns.run(this.id, async () => {
      if (this.sealed) throw superseded();
      this.sealed = true;
      try {
        await Promise.allSettled(this.writes);
        await this.finish(path, options).catch((error) => Promise.reject(explain(error, path)));
        return await this.scope.change(path, options, undefined, (change) =>
          this.place(change, path, options),
        );
      } finally {
        await this.close();
      }
    });
  }

  /** Keeps what has arrived. */
  async close(): Promise<void> {
    this.sealed = true;
    const { uploads } = this.scope.drive;
    await Promise.allSettled(this.writes);
    await this.handle.close().finally(() => this.folder.close());
    if (uploads.get(this.id) === this) uploads.delete(this.id);
  }

  discard(): Promise<void> {
    return Upload.discard(this.scope, this.id);
  }

  /** The slow part of a commit, which need not wait for its turn. */
  private async finish(path: string, { size, modified = Date.now() }: CommitOptions): Promise<void> {
    const stored = (await this.handle.stat()).size;
    if (stored < size) {
      throw new NanoError('corrupt', `Only ${stored} of the ${size} bytes of ${quoted(path)} have arrived.`);
    }
    if (stored > size) await this.handle.truncate(size);
    if (this.scope.drive.settings.restrictFiles()) await markFromInternet(this.folder.at(this.id));
    await this.handle.utimes(new Date(), toOsTime(modified));
    await this.handle.sync();
  }

  private async place(change: Change, askedPath: string, options: CommitOptions): Promise<Placed> {
    // A guest who may only upload must learn nothing from a name, and a folder's name would tell.
    const { isBlind } = this.scope;
    const path = isBlind ? nameOf(askedPath) : askedPath;
    const found = await change.target(path, { parents: true });
    const rules: UploadRules = isBlind ? { onClash: 'keep-both' } : options;
    const { target, outcome } = await judgeUpload(change.visit, found, path, rules);
    if (outcome === 'replaced') await this.succeed(target);

    const { folder } = this;
    const stats = await folder.lstat(this.id);
    if (!stats) throw superseded();
    if (outcome === 'skipped') await removeTree(folder, this.id);
    const answer = (placed: Placed): Placed => {
      if (isBlind) return { path: askedPath, version: '', outcome: 'created' };
      return target === found ? placed : { ...placed, path };
    };
    return change.place({ source: { folder, name: this.id, stats }, target, path, outcome, answer });
  }

  /** Takes over the old file's access, and makes sure that the version changes even if size and time do not. */
  private async succeed({ stats: old }: Location): Promise<void> {
    if (!old?.isFile()) return;
    await inheritAccess(this.handle, old, this.scope.drive.settings.restrictFiles());
    const mine = await this.handle.stat({ bigint: true });
    if (mine.size !== old.size || mine.mtimeMs !== old.mtimeMs) return;
    for (const nudge of TIME_NUDGES) {
      await this.handle.utimes(new Date(), toOsTime(Number(old.mtimeNs / 1000n) / 1000 + nudge));
      if (versionOf(await this.handle.stat({ bigint: true })) !== versionOf(old)) return;
    }
  }

  private async use<T>(work: () => Promise<T>): Promise<T> {
    if (this.sealed) throw superseded();
    return work().catch((error) => Promise.reject(explain(error)));
  }
}

function superseded(): NanoError {
  return new NanoError('stale', 'This upload was finished, cancelled or resumed elsewhere.');
}
