import fs, { type FSWatcher } from 'node:fs';
import { lstat, statfs } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { joinPath, nameOf, parentOf, splitPath } from '../../../common/drive/path.ts';
import { hasErrno } from '../disk/errors.ts';
import { fromOsPath, isReserved, toOsPath } from '../disk/names.ts';
import { differences, everyFolder, subfolderNames, survey, type WatchedFolder } from './watched-folder.ts';

const POLL_PAUSE_MS = 2000;
/** Polling a large tree takes at most a tenth of the time. */
const POLL_PAUSE_FACTOR = 9;

/** NFS, SMB, CIFS, SMB2 and 9P, by `statfs`. Linux hears nothing of what other computers write there. */
const NETWORK_DISKS = new Set([0x6969, 0x517b, 0xff534d42, 0xfe534d42, 0x01021997]);

export interface WatcherOptions {
  /** Something at or below this path may have changed. */
  changed(path: string): void;
  warn(message: string): void;
  /** `fs.watch`, unless a test makes it fail. */
  watch?: typeof fs.watch;
}

/**
 * Reports changes in a tree. macOS and Windows watch a whole tree at once. Linux takes a watch for each folder
 * and has a limit on those, so the folders past it are polled.
 */
export class Watcher {
  /** Resolves when every folder is watched or polled. */
  readonly ready: Promise<void>;
  private top?: WatchedFolder;
  private readonly watches = new Set<FSWatcher>();
  /** Paths where a folder may have come or gone. */
  private readonly unsettled = new Set<string>();
  private settling: Promise<void>;
  private timer?: NodeJS.Timeout;
  private onlyPoll = false;
  private polling = false;
  private stopped = false;
  private startedAt = Date.now();

  constructor(
    private readonly root: string,
    private readonly options: WatcherOptions,
  ) {
    this.settling = this.ready = this.start();
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
    for (const watch of this.watches) watch.close();
  }

  private async start(): Promise<void> {
    if (process.platform === 'darwin' || process.platform === 'win32') {
      const watch = this.tryWatch('', true);
      if (watch) return void watch.on('error', () => void (this.settling = this.pollEverything()));
      return this.pollEverything();
    }
    const disk = await statfs(toOsPath(this.root)).catch(() => undefined);
    if (disk && NETWORK_DISKS.has(disk.type >>> 0)) return this.pollEverything();
    this.top = await this.follow('');
    this.startedAt = Infinity;
  }

  private async pollEverything(): Promise<void> {
    this.onlyPoll = true;
    this.startPolling('This disk does not report changes');
    this.top = await this.follow('');
    this.startedAt = Infinity;
  }

  private async follow(path: string): Promise<WatchedFolder> {
    const folder: WatchedFolder = { path, children: new Map() };
    if (this.stopped) return folder;
    const absolute = join(this.root, path);
    folder.watch = this.onlyPoll ? undefined : this.tryWatch(path, false);
    if (!folder.watch && this.polling) folder.survey = await survey(absolute);
    if (this.startedAt < Infinity) {
      // It may have changed since the start, before its turn came.
      const stats = await lstat(toOsPath(absolute)).catch(() => undefined);
      if (stats && stats.mtimeMs > this.startedAt) this.options.changed(path);
    }
    for (const name of await subfolderNames(absolute)) {
      folder.children.set(name, await this.follow(joinPath(path, name)));
    }
    return folder;
  }

  private tryWatch(path: string, recursive: boolean): FSWatcher | undefined {
    const { watch: systemWatch = fs.watch } = this.options;
    try {
      const options = { encoding: 'buffer', persistent: false, recursive } as const;
      const watch = systemWatch(toOsPath(join(this.root, path)), options, (event, name) => {
        const changed = joinPath(path, name ? fromOsPath(name).replaceAll(sep, '/') : '');
        if (!splitPath(changed).some(isReserved)) this.report(changed, event === 'rename' && !recursive);
      });
      watch.on('error', () => this.options.changed(path));
      this.watches.add(watch);
      return watch;
    } catch (error) {
      if (hasErrno(error, 'ENOSPC', 'EMFILE', 'ENOMEM')) {
        this.startPolling(
          'The system’s limit on watched folders is reached (see fs.inotify.max_user_watches)',
        );
      } else if (!hasErrno(error, 'ENOENT', 'ENOTDIR', 'EACCES')) {
        this.startPolling('This disk does not report changes');
      }
      return undefined;
    }
  }

  private report(path: string, mayBeFolder: boolean): void {
    this.options.changed(path);
    if (!mayBeFolder || path === '' || this.unsettled.has(path)) return;
    this.unsettled.add(path);
    this.settling = this.settling.then(() => this.settle(path));
  }

  /** Follows the folder that is at `path` now, if any, and only then lets go of the one that was. */
  private async settle(path: string): Promise<void> {
    this.unsettled.delete(path);
    let parent = this.top;
    for (const name of splitPath(parentOf(path))) parent = parent?.children.get(name);
    if (!parent || this.stopped) return;
    const before = parent.children.get(nameOf(path));
    const stats = await lstat(toOsPath(join(this.root, path))).catch(() => undefined);
    if (stats?.isDirectory()) {
      parent.children.set(nameOf(path), await this.follow(path));
      this.options.changed(path);
    } else {
      parent.children.delete(nameOf(path));
    }
    for (const { watch } of everyFolder(before)) {
      watch?.close();
      if (watch) this.watches.delete(watch);
    }
  }

  private startPolling(reason: string): void {
    if (this.polling) return;
    this.polling = true;
    this.options.warn(`${reason}. Nano looks for changes by polling, so they show a little later.`);
    this.pollAfter(POLL_PAUSE_MS);
  }

  private pollAfter(pause: number): void {
    if (!this.stopped) this.timer = setTimeout(() => void this.poll(), pause).unref();
  }

  private async poll(): Promise<void> {
    const began = performance.now();
    for (const folder of [...everyFolder(this.top)]) {
      if (folder.survey === undefined || this.stopped) continue;
      const before = folder.survey;
      folder.survey = await survey(join(this.root, folder.path));
      for (const name of differences(before, folder.survey)) this.report(joinPath(folder.path, name), true);
    }
    this.pollAfter(Math.max(POLL_PAUSE_MS, POLL_PAUSE_FACTOR * (performance.now() - began)));
  }
}
