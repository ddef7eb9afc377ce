import type { OnClash, Placed } from '../../../common/drive/entry.ts';
import { checkPath, isWithin, joinPath, parentOf, quoted, splitPath } from '../../../common/drive/path.ts';
import { NanoError } from '../../../common/errors.ts';
import { versionOf } from '../disk/entries.ts';
import { alreadyExists } from '../disk/errors.ts';
import type { Folder } from '../disk/folder.ts';
import { checkNewName, nameWithRemark } from '../disk/names.ts';
import type { Existing, Location } from '../disk/resolve.ts';
import type { Visit } from '../disk/visit.ts';
import type { FolderSyncs } from './folder-syncs.ts';
import type { Journal } from './journal.ts';
import { type Decide, relocate } from './relocate.ts';
import { Trash } from './trash.ts';

const NUMBERED_COPIES = 100;

/** Who asks for a change. */
export interface Author {
  /** The principal's id, for the trash. */
  by?: string;
  /** Unique to this change. If it was made before, the result is repeated. */
  operation?: string;
}

export interface Placement {
  source: Existing;
  target: Location;
  /** The target as the author named it. */
  path: string;
  outcome: Placed['outcome'];
  /** What the author is told, if not the truth. */
  answer?: (placed: Placed) => Placed;
}

export function outcomeOf(target: Location, path: string, onClash: OnClash): Placed['outcome'] {
  if (!target.stats) return 'created';
  if (onClash === 'fail') throw alreadyExists(path);
  return ({ replace: 'replaced', 'keep-both': 'kept-both', skip: 'skipped' } as const)[onClash];
}

/** One turn at changing a drive. No other change to it runs meanwhile. */
export class Change {
  /** Real paths, from the top of the drive. */
  readonly paths = new Set<string>();
  private readonly folders = new Map<string, Folder>();
  private readonly notes: { trash: Trash; id: string }[] = [];

  constructor(
    readonly visit: Visit,
    private readonly journal: Journal,
    private readonly author: Author,
  ) {}

  /** Where a new entry would go. */
  async target(path: string, { parents = false } = {}): Promise<Location> {
    if (path === '') throw alreadyExists(path);
    checkPath(path);
    splitPath(path).forEach(checkNewName);
    const madeFolder = parents ? (made: string) => void this.paths.add(made) : undefined;
    return this.visit.locate(path, { follow: false, madeFolder });
  }

  async place({ source, target, path, outcome, answer = (placed) => placed }: Placement): Promise<Placed> {
    if (outcome === 'skipped') return { path, version: target.stats ? versionOf(target.stats) : '', outcome };
    const isBeside = outcome === 'kept-both' || outcome === 'conflict';
    const final = isBeside ? await freeNameBeside(target, outcome, source.stats.isDirectory()) : target;
    const placed = answer({
      path: joinPath(parentOf(path), final.name),
      version: versionOf(source.stats),
      outcome,
    });
    const { stats } = final;
    const old = outcome === 'replaced' && stats ? { ...final, stats } : undefined;
    if (old && isWithin(old.folder.pathOf(old.name), source.folder.pathOf(source.name))) {
      throw new NanoError('invalid-input', `${quoted(path)} cannot be replaced by something inside it.`);
    }
    const decide = old ? this.replacing(old, source, placed) : this.deciding(final, placed);
    await relocate(source, final, this.journal.parts, decide);
    this.touch(source, final);
    return placed;
  }

  async discard(entry: Existing): Promise<{ id: string }> {
    const { trash, id } = await this.announce(entry, 'deleted');
    const target = { folder: trash.folder, name: id };
    await relocate(entry, target, this.journal.parts, this.deciding(target, { id }));
    this.touch(entry, target);
    return { id };
  }

  /** Runs `step`, after which `location` exists, so that a crash cannot leave its outcome unknown. */
  deciding(location: Location, result: unknown, displaced?: string): Decide {
    const { operation } = this.author;
    const path = location.folder.pathOf(location.name);
    return (inode, step) => {
      if (operation === undefined) return step();
      return this.journal.record({ operation, result, path, inode: inode?.toString(), displaced }, step);
    };
  }

  touch(...locations: Location[]): void {
    for (const { folder, name } of locations) {
      this.paths.add(folder.pathOf(name));
      this.folders.set(folder.path, folder);
    }
  }

  async sync(syncs: FolderSyncs): Promise<void> {
    await Promise.all([
      ...[...this.folders.values()].map((folder) => syncs.sync(folder)),
      ...this.notes.map(({ trash, id }) => trash.syncNote(id)),
    ]);
  }

  /** Puts `old` in the trash before the step, and takes that back if the step fails. */
  private replacing(old: Existing, source: Existing, result: unknown): Decide {
    const isOverwritten = old.stats.isFile() && source.stats.isFile() && old.stats.ino !== source.stats.ino;
    return async (inode, step) => {
      const { trash, id } = await this.announce(old, 'replaced');
      const kept = { folder: trash.folder, name: id };
      const swap = async (): Promise<void> => {
        try {
          await (isOverwritten ? trash.keepCopy(old, id) : relocate(old, kept, this.journal.parts));
          await step();
        } catch (error) {
          await trash.takeBack(id, old, this.journal.parts);
          throw error;
        }
      };
      await this.deciding(old, result, id)(inode, swap);
      this.touch(kept);
    };
  }

  private async announce(
    entry: Existing,
    reason: 'deleted' | 'replaced',
  ): Promise<{ trash: Trash; id: string }> {
    const trash = new Trash(await this.visit.reserved('trash'));
    const id = await trash.announce({ path: entry.folder.pathOf(entry.name), reason, by: this.author.by });
    this.notes.push({ trash, id });
    return { trash, id };
  }
}

async function freeNameBeside(
  { folder, name }: Location,
  outcome: 'kept-both' | 'conflict',
  isFolder: boolean,
): Promise<Location> {
  const today = new Date().toLocaleDateString('sv');
  for (let count = 1; ; count++) {
    // Past a hundred, counting on would look at every earlier copy each time.
    const number = count <= NUMBERED_COPIES ? count + 1 : Date.now() + count;
    const conflict = count === 1 ? `conflict ${today}` : `conflict ${today}, ${number - 1}`;
    const candidate = nameWithRemark(name, outcome === 'conflict' ? conflict : String(number), isFolder);
    if (!(await folder.lstat(candidate))) return { folder, name: candidate };
  }
}
