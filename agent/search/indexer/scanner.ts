import { quoted } from '../../../common/drive/path.ts';
import { counted } from '../../../common/wording/amounts.ts';
import { type DriveRecord, type Edit, filesAddedBy } from './catalog.ts';
import { discover } from './discover.ts';
import type { Sighting } from './disk.ts';
import { Lane } from './lane.ts';
import type { ContentReader } from './content-reader.ts';
import { type Occasion, reconcile } from './reconcile.ts';
import { carryTexts, type Look, type Rename, renamesAmong } from './renames.ts';
import type { Workshop } from './workshop.ts';

const PAGE_PATHS = 2000;
/** Of a renamed folder, whose texts move with them. */
const RENAMED_PAGE_PATHS = 250;
/** Timers stand still while a computer sleeps, so the clock is looked at this often. */
const LONGEST_WAIT_MS = 60_000;
/** A drive with this record is scanned at the next start, whatever the settings say. */
const UNFINISHED: DriveRecord = { scanned: 0, rules: '' };

/** Keeps the catalog's list of files in line with the drives: by file events, and by full scans. */
export class Scanner {
  private readonly events: Lane;
  private readonly folders: Lane;
  private readonly scans: Lane;
  private readonly postponed: Lane;
  private readonly known = new Map<string, DriveRecord | undefined>();
  /** By drive: the folders that its last scan could not read. */
  private readonly unreadable = new Map<string, { count: number; example: string }>();
  /** By drive and path: the old paths of the renamed folders that wait in `folders`. */
  private readonly oldPaths = new Map<string, string>();
  private readonly rules: string;

  constructor(
    private readonly shop: Workshop,
    private readonly reader: ContentReader,
    private readonly stored: Map<string, DriveRecord>,
  ) {
    const { settings, report } = shop;
    this.rules = JSON.stringify([settings.ignoredMimes, settings.textLimit]);
    this.events = new Lane(PAGE_PATHS, (drive, paths) => this.check(drive, paths, 'event'), report);
    this.folders = new Lane(1, (drive, [path = '']) => this.checkFolder(drive, path), report);
    this.scans = new Lane(1, (drive) => this.scan(drive), report);
    this.postponed = new Lane(1, (drive) => this.scanOnceThereIsSpace(drive), report);
    setInterval(() => this.scanWhatIsDue(), Math.min(LONGEST_WAIT_MS, settings.scanIntervalMs / 4)).unref();
  }

  get pending(): number {
    return this.events.size + this.folders.size + this.scans.size + this.postponed.size;
  }

  get notes(): string[] {
    return [...this.unreadable.values()].map(
      ({ count, example }) =>
        `Search leaves out ${counted(count, 'folder')} that cannot be read, such as ${quoted(example)}.`,
    );
  }

  /** Scans the drives that are new, and empties those that are no longer shared. */
  followDrives(): void {
    const { drives, settings } = this.shop;
    for (const drive of new Set([...drives, ...this.known.keys(), ...this.stored.keys()])) {
      if (drives.has(drive) && this.known.has(drive)) continue;
      const record = this.stored.get(drive);
      this.stored.delete(drive);
      if (drives.has(drive)) this.known.set(drive, record);
      else this.known.delete(drive);
      if (!drives.has(drive) || settings.scanAtStart || record?.rules !== this.rules)
        this.scans.add({ drive, path: '' });
    }
    this.scanWhatIsDue();
  }

  /** Something at or below each path may have changed. */
  noteChanges(drive: string, paths: string[]): void {
    for (const path of paths) (path === '' ? this.scans : this.events).add({ drive, path });
  }

  private scanWhatIsDue(): void {
    for (const [drive, record] of this.known) {
      if (!record || Math.abs(Date.now() - record.scanned) < this.shop.settings.scanIntervalMs) continue;
      this.known.set(drive, undefined);
      this.scans.add({ drive, path: '' });
    }
  }

  private async scan(drive: string): Promise<void> {
    const { catalog } = this.shop;
    await catalog.saveDrive(drive, UNFINISHED);
    this.unreadable.delete(drive);
    const wasShared = this.shop.drives.has(drive);
    await this.checkBelow(drive, '', 'scan');
    const record = wasShared ? { scanned: Date.now(), rules: this.rules } : undefined;
    if (!this.shop.space.note) await catalog.saveDrive(drive, record);
    if (this.known.has(drive)) this.known.set(drive, record);
    this.reader.resume(drive);
  }

  /** A renamed folder's files are looked at under both names together, which shows that each was renamed. */
  private async checkFolder(drive: string, folder: string): Promise<void> {
    const { catalog, keepPace } = this.shop;
    const old = this.oldPaths.get(`${drive}/${folder}`);
    this.oldPaths.delete(`${drive}/${folder}`);
    if (old !== undefined) {
      for await (const paths of catalog.paths('file', { drive, path: old }, RENAMED_PAGE_PATHS)) {
        const renamed = paths.map((path) => folder + path.slice(old.length));
        await this.check(drive, [...new Set([...paths, ...renamed])], 'folder-event');
        await keepPace();
      }
    }
    await this.checkBelow(drive, folder, 'folder-event');
  }

  /** First what the catalog has there, then what it lacks. So no list of the whole drive is ever in memory. */
  private async checkBelow(drive: string, folder: string, cause: Occasion['cause']): Promise<void> {
    const { catalog, diskOf, keepPace } = this.shop;
    for await (const paths of catalog.paths('file', { drive, path: folder }, PAGE_PATHS)) {
      await this.check(drive, paths, cause);
      await keepPace();
    }
    const disk = await diskOf(drive);
    if (!disk) return;
    const onUnreadable = (example: string): void => {
      if (cause === 'scan')
        this.unreadable.set(drive, { count: (this.unreadable.get(drive)?.count ?? 0) + 1, example });
    };
    for await (const paths of discover(disk, folder, PAGE_PATHS, onUnreadable)) {
      const records = await catalog.records(paths.map((path) => ({ drive, path })));
      const unknown = paths.filter((_, at) => !records[at]);
      if (unknown.length > 0) await this.check(drive, unknown, cause);
      await keepPace();
    }
  }

  private async check(drive: string, paths: string[], cause: Occasion['cause']): Promise<void> {
    const { catalog, settings, space, bell } = this.shop;
    let edits: Edit[] = [];
    await catalog.edit(async () => {
      const records = await catalog.records(paths.map((path) => ({ drive, path })));
      const sightings = await this.sight(drive, paths);
      const looks = paths.map((path, at): Look => ({
        path,
        before: records[at],
        seen: sightings[at] ?? 'lost',
      }));
      const renames = renamesAmong(looks);
      if (cause === 'event') this.queueFolders(drive, looks, renames);
      edits = looks.flatMap(({ path, before, seen }) => {
        const change = reconcile(path, before, seen, { settings, cause, now: Date.now() });
        return change ? [{ drive, path, before, ...change }] : [];
      });
      edits = withinLimit(edits, settings.maxDriveFiles - catalog.filesIn(drive));
      await carryTexts(catalog, edits, renames);
      // Removals go on whatever the space, so that no hit outlives its file.
      if (edits.some(({ content }) => content) && !(await space.isEnough())) {
        edits = edits.filter(({ content }) => !content);
        this.postponed.add({ drive, path: '' });
      }
      return edits;
    });
    bell.ring();
    // A scan has its files read when it ends, so that all their names are findable first.
    if (cause === 'scan') return;
    this.reader.noteSaved(
      drive,
      edits.filter(({ after }) => after?.waiting).map(({ path }) => path),
    );
  }

  /** Those that are there go first: an old name must still have its files when the new one takes them over. */
  private queueFolders(drive: string, looks: Look[], renames: Map<string, Rename>): void {
    for (const { path, seen } of looks) {
      if (typeof seen !== 'object' || !seen.isDirectory()) continue;
      const rename = renames.get(path);
      if (rename) this.oldPaths.set(`${drive}/${path}`, rename.from);
      this.folders.add({ drive, path });
    }
    for (const { path, before } of looks) if (before?.type === 'folder') this.folders.add({ drive, path });
  }

  private async sight(drive: string, paths: string[]): Promise<Sighting[]> {
    const { drives, diskOf } = this.shop;
    if (!drives.has(drive)) return paths.map(() => 'gone');
    const disk = await diskOf(drive);
    const sightings = await disk?.sight(paths);
    // A disk that was pulled meanwhile leaves an empty folder, from which everything seems gone.
    const stayed =
      !sightings?.includes('gone') || (await diskOf(drive))?.mounted.identity === disk?.mounted.identity;
    return sightings && stayed ? sightings : paths.map(() => 'lost');
  }

  private async scanOnceThereIsSpace(drive: string): Promise<void> {
    await this.shop.catalog.saveDrive(drive, UNFINISHED);
    await this.shop.space.wait();
    this.scans.add({ drive, path: '' });
  }
}

/** Leaves out the new files and folders that come after a drive's `room` for files is used up. */
function withinLimit(edits: Edit[], room: number): Edit[] {
  for (const edit of edits) if (edit.before) room -= filesAddedBy(edit);
  return edits.filter((edit) => {
    if (edit.before) return true;
    const fits = room > 0;
    room -= filesAddedBy(edit);
    return fits;
  });
}
