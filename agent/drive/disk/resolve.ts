import type { BigIntStats } from 'node:fs';
import { readlink } from 'node:fs/promises';
import { isAbsolute, sep } from 'node:path';
import { isWithin, parentOf, splitPath } from '../../../common/drive/path.ts';
import { notAFolder, notFound } from './errors.ts';
import { type Folder, SELF } from './folder.ts';
import {
  checkNewName,
  fromOsPath,
  hostProblem,
  isReserved,
  type Normalization,
  normalizeName,
  RESERVED_FOLDER,
} from './names.ts';

const MAX_LINKS = 40;
const MAX_STEPS = 10_000;

/** A name in a folder that is held open. Without `stats`, nothing is there. */
export interface Location {
  folder: Folder;
  name: string;
  stats?: BigIntStats;
}

export type Existing = Required<Location>;

export interface Bounds {
  top: Folder;
  /** The absolute paths by which a link may name the top: the real one first. */
  topPaths: readonly [real: string, ...others: string[]];
  /** The real path, from the top, of the part that may be reached. */
  base: string;
  normalization: Normalization;
}

export interface ResolveOptions {
  /** Whether a link at the end of the path stands for its target. */
  follow: boolean;
  /** Whether the last name may also be there in another Unicode form, as those before it always may. */
  anyForm?: boolean;
  /** Makes missing folders on the way, and is told of each. */
  madeFolder?: (path: string) => void;
}

/**
 * Finds `path` below the base. Links are followed here and not by the operating system, so nothing outside is
 * ever looked at: a link that leads out fails the same way whether or not its target exists.
 */
export async function resolve(bounds: Bounds, path: string, options: ResolveOptions): Promise<Location> {
  const walker = new Walker(bounds, path, bounds.top.borrow());
  try {
    return await walker.run(options);
  } catch (error) {
    walker.folder.close();
    throw error;
  }
}

class Walker {
  private readonly pending: string[];
  /** How many names at the end of `pending` are the caller's, and not a link's. */
  private asked: number;
  private links = 0;

  constructor(
    private readonly bounds: Bounds,
    private readonly path: string,
    public folder: Folder,
  ) {
    this.pending = [...splitPath(bounds.base), ...splitPath(path)];
    this.asked = splitPath(path).length;
  }

  async run({ follow, anyForm = false, madeFolder }: ResolveOptions): Promise<Location> {
    for (let steps = 0; steps < MAX_STEPS; steps++) {
      const isAsked = this.pending.length <= this.asked;
      if (isAsked) this.asked--;
      const next = this.pending.shift() ?? SELF;
      if (next === '..') {
        this.goUp();
        continue;
      }
      const isLast = this.pending.length === 0;
      const { name, stats } = await this.look(next, isAsked, anyForm || !isLast);
      if (stats?.isSymbolicLink() && (follow || !isLast)) await this.followLink(name);
      else if (isLast) return this.arrive(name, stats);
      else if (stats?.isDirectory()) this.moveTo(await this.folder.enter(name));
      else if (!stats && isAsked && madeFolder) await this.makeFolder(name, madeFolder);
      else if (stats && isAsked && madeFolder) throw notAFolder(name);
      else throw notFound(this.path);
    }
    throw notFound(this.path);
  }

  /** A name that is there counts as it is. Any other stands for the form that a new entry would get. */
  private async look(name: string, isAsked: boolean, anyForm: boolean): Promise<Omit<Location, 'folder'>> {
    const { base, normalization } = this.bounds;
    const path = this.folder.pathOf(name);
    if (!isWithin(base, path) && !isWithin(path, base)) throw notFound(this.path);
    if (name !== SELF && !isUsable(name)) throw notFound(this.path);
    const stats = await this.folder.lstat(name);
    if (stats && (await this.isShortForReserved(name, stats))) throw notFound(this.path);
    if (stats || !isAsked || normalization === 'keep') return { name, stats };
    const normal = normalizeName(name, normalization);
    if (normal !== name) checkNewName(normal);
    for (const form of new Set([
      normal,
      ...(anyForm ? [name.normalize('NFC'), name.normalize('NFD')] : []),
    ])) {
      const found = form !== name && isUsable(form) && (await this.folder.lstat(form));
      if (found) return { name: form, stats: found };
    }
    return { name: normal };
  }

  /** FAT, NTFS and SMB disks also know a folder by a name such as `NANO-S~1`. */
  private async isShortForReserved(name: string, stats: BigIntStats): Promise<boolean> {
    if (!name.includes('~') || !stats.isDirectory()) return false;
    return stats.ino === (await this.folder.lstat(RESERVED_FOLDER))?.ino;
  }

  private async arrive(name: string, stats?: BigIntStats): Promise<Location> {
    if (!isWithin(this.bounds.base, this.folder.pathOf(name))) throw notFound(this.path);
    await this.folder.verify();
    return { folder: this.folder, name, stats };
  }

  private async makeFolder(name: string, madeFolder: (path: string) => void): Promise<void> {
    this.moveTo(await this.folder.provide(name));
    madeFolder(this.folder.path);
  }

  private async followLink(name: string): Promise<void> {
    if (++this.links > MAX_LINKS) throw notFound(this.path);
    const target = fromOsPath(await readlink(this.folder.at(name), 'buffer'));
    const names = namesOf(target);
    if (!isAbsolute(target)) return void this.pending.unshift(...names);
    const top = this.bounds.topPaths.map(namesOf).find((prefix) => startsWith(names, prefix));
    if (!top) throw notFound(this.path);
    this.restartAt(names.slice(top.length));
  }

  private goUp(): void {
    if (this.folder.path !== '') return this.restartAt(splitPath(parentOf(this.folder.path)));
    // Above the top, the only way on is straight back down, and that needs no look at the disk.
    let levels = 1;
    for (; this.pending[0] === '..'; levels++) this.pending.shift();
    const wayBack = namesOf(this.bounds.topPaths[0]).slice(-levels);
    const fromLink = this.pending.slice(0, this.pending.length - Math.max(0, this.asked));
    if (!startsWith(fromLink, wayBack)) throw notFound(this.path);
    this.pending.splice(0, wayBack.length);
  }

  private restartAt(names: string[]): void {
    this.pending.unshift(...names);
    this.moveTo(this.bounds.top.borrow());
  }

  private moveTo(folder: Folder): void {
    this.folder.close();
    this.folder = folder;
  }
}

function isUsable(name: string): boolean {
  return !isReserved(name) && !hostProblem(name);
}

function namesOf(osPath: string): string[] {
  return osPath.split(sep === '/' ? '/' : /[\\/]/).filter((name) => name !== '' && name !== SELF);
}

function startsWith(names: string[], prefix: string[]): boolean {
  return prefix.every((name, at) => names[at] === name);
}
