import { createHash } from 'node:crypto';
import pLimit, { type LimitFunction } from 'p-limit';
import { KeyedQueue } from '../../common/async/keyed-queue.ts';
import { splitPath } from '../../common/drive/path.ts';
import { toBase32 } from '../../common/encoding/bytes.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import type { Store } from '../../common/store/store.ts';
import type { Cutoff } from '../../common/time/timekeeper.ts';
import { Mount } from './disk/mount.ts';
import { isReserved, type Normalization } from './disk/names.ts';
import { type Access, Scope } from './scope.ts';
import { FolderSizes } from './serving/folder-sizes.ts';
import { Snapshots } from './serving/snapshots.ts';
import { DriveView } from './view.ts';
import { Watcher } from './watch/watcher.ts';
import { FolderSyncs } from './writes/folder-syncs.ts';
import { Journal } from './writes/journal.ts';
import { removeTree } from './writes/remove-tree.ts';
import { Trash } from './writes/trash.ts';
import type { Upload } from './writes/upload.ts';

const CHECK_MOUNT_MS = 2000;
const ANNOUNCE_AFTER_MS = 100;
/** Past this many paths in one announcement, "everything" says as much. */
const MAX_ANNOUNCED_PATHS = 10_000;
const KEEP_UPLOADS_MS = 7 * 24 * 3600_000;

export interface DriveSettings {
  store: Store;
  normalization: Normalization;
  /** `remote_files_restriction`. */
  restrictFiles(): boolean;
  /** Why this folder must not be served, if so. */
  refusal(realPath: string): string | undefined;
  /** Something at or below each of these paths may have changed. */
  changed(paths: string[]): void;
  warn(message: string): void;
}

export function driveIdOf(path: string): Id {
  return toBase32(createHash('sha256').update(path).digest());
}

/** A shared folder, with all that the rooms which it serves have in common. */
export class Drive {
  /** Stable for as long as the path is. */
  readonly id: Id;
  /** The whole drive, to read, with every name taken exactly as given. */
  readonly view: DriveView;
  rooms: readonly string[] = [];

  readonly mount: Mount;
  readonly journal: Journal;
  readonly snapshots = new Snapshots();
  readonly sizes = new FolderSizes();
  readonly syncs = new FolderSyncs();
  /** Orders all changes. */
  readonly inTurn: LimitFunction = pLimit(1);
  readonly uploads = new Map<string, Upload>();
  readonly uploadTurns = new KeyedQueue();

  private readonly whole: Scope;
  private readonly unannounced = new Set<string>();
  private watcher?: Watcher;
  /** The identity of the folder that is watched; `''` while the drive is unreachable. */
  private watched?: string;
  private announceTimer?: NodeJS.Timeout;
  private mountTimer?: NodeJS.Timeout;
  private stopped = false;

  constructor(
    readonly path: string,
    readonly settings: DriveSettings,
  ) {
    this.id = driveIdOf(path);
    this.mount = new Mount(this.id, path, settings.store, settings.refusal);
    this.journal = new Journal(this.id, settings.store);
    this.whole = new Scope(this, { root: '', rights: ['read'] }, 'keep');
    this.view = new DriveView(this.whole);
  }

  viewFor(access: Access): DriveView {
    return new DriveView(new Scope(this, access));
  }

  async reachable(): Promise<boolean> {
    return (await this.realPath()) !== undefined;
  }

  async start(): Promise<void> {
    await this.keepFollowingMount();
    await this.whole.settle().catch(() => undefined); // The next change tries again, and reports it.
  }

  /** Resolves once changes on the disk are noticed, or the drive is known to be unreachable. */
  async whenWatched(): Promise<void> {
    await this.followMount();
    await this.watcher?.ready;
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.mountTimer);
    clearTimeout(this.announceTimer);
    this.watcher?.stop();
    this.snapshots.clear();
    await this.inTurn(() => undefined);
    await Promise.all([...this.uploads.values()].map((upload) => upload.close()));
  }

  noteChange(path: string): void {
    if (this.stopped || splitPath(path).some(isReserved)) return;
    this.snapshots.noteChange(path);
    this.sizes.noteChange(path);
    this.unannounced.add(this.unannounced.size < MAX_ANNOUNCED_PATHS ? path : '');
    this.announceTimer ??= setTimeout(() => this.announce(), ANNOUNCE_AFTER_MS);
  }

  /** Deletes what has been in the trash for 30 days, and uploads that nobody has resumed for a week. */
  async tidy(cutoff: Cutoff): Promise<void> {
    await this.journal.sweep(cutoff);
    await this.whole.read('', async (visit) => {
      const uploads = await visit.reservedIfThere('uploads');
      if (!uploads) return;
      const oldest = cutoff(KEEP_UPLOADS_MS);
      for (const name of await uploads.names()) {
        const stats = this.uploads.has(name) ? undefined : await uploads.lstat(name);
        if (stats && Number(stats.ctimeMs) < oldest) await removeTree(uploads, name);
      }
    });
    await this.whole.read('', async (visit) => {
      const trash = await visit.reservedIfThere('trash');
      if (trash) await this.inTurn(() => new Trash(trash).expire(cutoff));
    });
  }

  private announce(): void {
    const paths = this.unannounced.has('') ? [''] : [...this.unannounced];
    this.unannounced.clear();
    this.announceTimer = undefined;
    this.settings.changed(paths);
  }

  private async realPath(): Promise<string | undefined> {
    const opened = await this.mount.open().catch(() => undefined);
    opened?.top.close();
    return opened?.realPath;
  }

  /** A disk comes and goes without a file event, and takes its watches with it. */
  private async followMount(): Promise<void> {
    const realPath = await this.realPath();
    if (this.stopped) return;
    const identity = realPath === undefined ? '' : this.mount.identity;
    if (identity !== this.watched) {
      const warn = (message: string): void => this.settings.warn(`${this.path}: ${message}`);
      this.watcher?.stop();
      this.watcher = realPath
        ? new Watcher(realPath, { changed: (path) => this.noteChange(path), warn })
        : undefined;
      if (!realPath) warn(`The folder is unreachable. ${this.mount.problem}`);
      if (this.watched !== undefined) this.noteChange('');
      this.watched = identity;
    }
  }

  private async keepFollowingMount(): Promise<void> {
    await this.followMount();
    if (!this.stopped)
      this.mountTimer = setTimeout(() => void this.keepFollowingMount(), CHECK_MOUNT_MS).unref();
  }
}
