import { sleep } from '../../../common/async/sleep.ts';
import { type OpenFile, readFully } from '../../drive/disk/open-file.ts';
import type { Read } from '../extract/extractors.ts';
import { BATCH, type Edit } from './catalog.ts';
import type { Disk } from './disk.ts';
import { Lane } from './lane.ts';
import { type FileRecord, type Place, stateOf } from './records.ts';
import type { Workshop } from './workshop.ts';

const PAGE_PATHS = 10_000;
const PARALLEL_FILES = 16;
/** Text is saved once it is most of a batch for the engines, or once the first of it is this old. */
const SAVE_CHARACTERS = 0.9 * BATCH.characters;
const SAVE_FILES = BATCH.documents / 2;
const SAVE_AFTER_MS = 3000;
/** More changed files than this at once are bulk work. */
const MAX_URGENT = 200;

/** A file's text, and the record that stood when reading began. */
interface Reading extends Place {
  before: FileRecord;
  /** Unset if the file could not be read. */
  result?: Read & { state: string; size: number; modified: number };
}

/** Reads the content of the files that wait in the catalog. Those just saved go first. */
export class ContentReader {
  private readonly urgent: Lane;
  private readonly bulk: Lane;
  private readonly upgrades: Lane;

  constructor(private readonly shop: Workshop) {
    this.urgent = new Lane(PARALLEL_FILES, (drive, paths) => this.readAll(drive, paths, true), shop.report);
    this.bulk = new Lane(1, (drive) => this.readBacklog(drive), shop.report);
    this.upgrades = new Lane(1, (drive) => this.queueForTika(drive), shop.report);
  }

  get pending(): number {
    return this.shop.catalog.meta.waiting + this.upgrades.size;
  }

  noteSaved(drive: string, paths: string[]): void {
    if (this.urgent.size + paths.length <= MAX_URGENT) {
      for (const path of paths) this.urgent.add({ drive, path });
    } else if (paths.length > 0) this.resume(drive);
  }

  /** Goes through all that waits on a drive, and through what only Tika reads well if Tika is there. */
  resume(drive: string): void {
    this.bulk.add({ drive, path: '' });
    if (this.shop.extractors.hasTika) this.upgrades.add({ drive, path: '' });
  }

  /** It does not mind a file that changes meanwhile: that change has the file read again. */
  read(file: OpenFile, urgent: boolean): Promise<Read> {
    const read = (target: Uint8Array, position: number): Promise<number> =>
      readFully(file.handle, target.subarray(0, file.size - position), position);
    return this.shop.extractors.read(
      file.path,
      { size: file.size, read },
      this.shop.settings.textLimit,
      urgent,
    );
  }

  private async readBacklog(drive: string): Promise<void> {
    for await (const paths of this.shop.catalog.paths('waiting', { drive, path: '' }, PAGE_PATHS)) {
      if (!(await this.shop.diskOf(drive))) return;
      await this.readAll(drive, paths, false);
    }
  }

  private async readAll(drive: string, paths: string[], urgent: boolean): Promise<void> {
    const { settings, space, diskOf, keepPace } = this.shop;
    const { pauseMs } = settings;
    for (const unread = [...paths]; unread.length > 0;) {
      await space.wait();
      const disk = await diskOf(drive);
      if (!disk) return;
      const deadline = performance.now() + (pauseMs > 0 ? 0 : SAVE_AFTER_MS);
      const readings: Reading[] = [];
      let characters = 0;
      const hasRoom = (): boolean => characters < SAVE_CHARACTERS && readings.length < SAVE_FILES;
      do {
        const next = unread.splice(0, pauseMs > 0 ? 1 : PARALLEL_FILES);
        for (const reading of await this.readWaiting(disk, drive, next, urgent)) {
          readings.push(reading);
          characters += reading.result?.text.length ?? 0;
        }
      } while (unread.length > 0 && hasRoom() && performance.now() < deadline);
      await this.save(drive, readings);
      if (readings.length > 0 && pauseMs > 0) await sleep(pauseMs);
      if (!urgent) await keepPace();
    }
  }

  private async readWaiting(disk: Disk, drive: string, paths: string[], urgent: boolean): Promise<Reading[]> {
    const records = await this.shop.catalog.records(paths.map((path) => ({ drive, path })));
    const waiting = paths.flatMap((path, at) => {
      const before = records[at];
      return before?.waiting ? [{ drive, path, before }] : [];
    });
    const results = await disk.withFiles(
      waiting.map(({ path }) => path),
      async (file) => {
        const { state, size, modified } = file;
        return { state: stateOf(state), size, modified, ...(await this.read(file, urgent)) };
      },
    );
    return waiting.map(({ path, before }, at) => ({ drive, path, before, result: results[at] }));
  }

  private async save(drive: string, readings: Reading[]): Promise<void> {
    const { catalog, settings, extractors, bell, diskOf } = this.shop;
    // What failed because the drive went away stays waiting.
    const isReachable = readings.every(({ result }) => result) || (await diskOf(drive));
    await catalog.edit(async () => {
      const records = await catalog.records(readings);
      return readings.flatMap(({ path, before: earlier, result }, at): Edit[] => {
        const before = records[at];
        if (before?.id !== earlier.id || before.state !== earlier.state || !before.waiting) return [];
        // With no state, the next scan tries again.
        if (!result)
          return isReachable
            ? [{ drive, path, before, after: { ...before, state: '', waiting: false } }]
            : [];
        const { state, size, modified, text, ...how } = result;
        const read = { ...how, limit: settings.textLimit };
        return [
          {
            drive,
            path,
            before,
            after: { type: 'file', state, identity: before.identity, waiting: false, read },
            content: { size, modified, text },
          },
        ];
      });
    });
    bell.ring();
    if (extractors.hasTika && readings.some(({ result }) => result?.reader === 'nano')) this.resume(drive);
  }

  private async queueForTika(drive: string): Promise<void> {
    const { catalog } = this.shop;
    for await (const paths of catalog.paths('forTika', { drive, path: '' }, PAGE_PATHS)) {
      await catalog.edit(async () => {
        const records = await catalog.records(paths.map((path) => ({ drive, path })));
        return paths.flatMap((path, at) => {
          const before = records[at];
          return before?.read?.reader === 'nano'
            ? [{ drive, path, before, after: { ...before, waiting: true } }]
            : [];
        });
      });
      this.bulk.add({ drive, path: '' });
    }
  }
}
