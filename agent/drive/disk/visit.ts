import { checkPath, nameOf, parentOf, splitPath } from '../../../common/drive/path.ts';
import { ignoring, notAFolder, notFound } from './errors.ts';
import type { Folder } from './folder.ts';
import { RESERVED_FOLDER } from './names.ts';
import { type Bounds, type Existing, type Location, resolve, type ResolveOptions } from './resolve.ts';

/** One operation's hold on a drive. It finds paths inside its bounds, and closes all that it opened. */
export class Visit {
  private readonly held: Set<Folder>;

  constructor(private bounds: Bounds) {
    this.held = new Set([bounds.top]);
  }

  get top(): Folder {
    return this.bounds.top;
  }

  get base(): string {
    return this.bounds.base;
  }

  /** From here on, paths start at `root`, and no link leads out of it. */
  async narrowTo(root: string): Promise<void> {
    if (root === '') return;
    const { folder, name, stats } = await this.find(root);
    // Entering gives a folder's own spelling, on a disk that ignores case.
    const base = stats.isDirectory() ? this.hold(await folder.enter(name)).path : folder.pathOf(name);
    this.bounds = { ...this.bounds, base };
  }

  async locate(path: string, options: ResolveOptions): Promise<Location> {
    checkPath(path);
    const location = await resolve(this.bounds, path, options);
    this.hold(location.folder);
    return location;
  }

  async find(path: string, options: ResolveOptions = { follow: true, anyForm: true }): Promise<Existing> {
    const { folder, name, stats } = await this.locate(path, options);
    if (!stats) throw notFound(path);
    return { folder, name, stats };
  }

  async enter(path: string): Promise<Folder> {
    const { folder, name, stats } = await this.find(path);
    if (!stats.isDirectory()) throw notAFolder(path);
    return this.hold(await folder.enter(name));
  }

  /** For the agent's own records: a path from the top of the drive that has no links in it, and may be reserved. */
  async locateReal(path: string): Promise<Location | undefined> {
    let folder = this.top;
    for (const name of splitPath(parentOf(path))) {
      const next = await folder.enter(name).catch(ignoring('ENOENT', 'ENOTDIR', 'ELOOP', 'EACCES'));
      if (!next) return undefined;
      folder = this.hold(next);
    }
    return { folder, name: nameOf(path) };
  }

  /** A part of the reserved folder, which is made by the first write and not before. */
  async reserved(part: 'trash' | 'uploads'): Promise<Folder> {
    const reserved = this.hold(await this.top.provide(RESERVED_FOLDER, 0o700));
    return this.hold(await reserved.provide(part));
  }

  async reservedIfThere(part: 'trash' | 'uploads'): Promise<Folder | undefined> {
    if (!(await this.top.lstat(RESERVED_FOLDER))) return undefined;
    const reserved = this.hold(await this.top.enter(RESERVED_FOLDER));
    return (await reserved.lstat(part)) && this.hold(await reserved.enter(part));
  }

  /** Leaves it to the caller to close this folder. */
  release(folder: Folder): Folder {
    this.held.delete(folder);
    return folder;
  }

  close(): void {
    for (const folder of this.held) folder.close();
  }

  private hold(folder: Folder): Folder {
    this.held.add(folder);
    return folder;
  }
}
