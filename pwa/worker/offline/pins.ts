import pLimit from 'p-limit';
import { isOutOfReach } from '../../../common/async/retry.ts';
import type { DrivesClient } from '../../../common/drive/drives-client.ts';
import type { Walked } from '../../../common/drive/entry.ts';
import { isWithin, joinPath, parentOf } from '../../../common/drive/path.ts';
import { hasCode } from '../../../common/errors.ts';
import type { FileSource } from '../files/file-source.ts';
import { forPage, report } from '../platform/global-scope.ts';
import { type Copies, isComplete, isWholeFile } from './copies.ts';
import type { OfflineDatabase, Pin, Place } from './offline-database.ts';
import { Rerun } from './rerun.ts';

const PARALLEL_FILES = 3;
/** Changes come in bursts. */
const SETTLE_MS = 1_000;
/** For what no event announces, such as a disk that is plugged in again. */
const CHECK_MS = 60_000;
/** A watch lapses when many other folders are opened, so even a pin that is well is looked at again. */
const TRUSTED_MS = 15 * 60_000;

export interface PinListener {
  changed(): void;
  synced(): void;
}

/** "Keep offline": files and folders that are copied to this device, and follow their drive. */
export class Pins {
  private readonly rounds = new Rerun(() => this.syncDue(), report);
  private readonly checks = new Rerun(async () => this.refresh(needsCheck), report);
  private due: ((pin: Pin) => boolean)[] = [];
  private syncing?: { pin: Pin; stop: AbortController };

  constructor(
    private readonly database: OfflineDatabase,
    private readonly drives: DrivesClient,
    private readonly copies: Copies,
    private readonly source: FileSource,
    private readonly listener: PinListener,
  ) {}

  async list(): Promise<(Pin & { syncing: boolean })[]> {
    if (!this.copies.enabled()) return [];
    const pins = await (await this.database.open()).getAll('pins');
    return pins.map((pin) => ({ ...pin, syncing: this.isSyncing(pin) }));
  }

  async add(place: Place): Promise<void> {
    await (await this.database.open()).put('pins', place);
    this.due.push((pin) => isSame(pin, place));
    void this.rounds.now();
    this.listener.changed();
  }

  /** Its copies stay, as recently used ones. */
  async remove(place: Place): Promise<void> {
    if (this.isSyncing(place)) this.syncing?.stop.abort();
    await (await this.database.open()).delete('pins', [place.room, place.path]);
    this.listener.changed();
  }

  /** Brings pins up to date shortly: all, or those that `which` picks. */
  refresh(which: (pin: Pin) => boolean = () => true): void {
    this.due.push(which);
    this.rounds.soon(SETTLE_MS);
  }

  stop(): void {
    this.rounds.cancel();
    this.checks.cancel();
    this.syncing?.stop.abort();
  }

  private async syncDue(): Promise<void> {
    const due = this.due.splice(0);
    for (const { room, path } of await this.list()) {
      const pin = await this.get({ room, path });
      if (pin && due.some((picks) => picks(pin))) await this.syncAndRecord(pin);
    }
    if ((await this.list()).length > 0) this.checks.soon(CHECK_MS);
  }

  private async syncAndRecord(pin: Pin): Promise<void> {
    const { stop } = (this.syncing = { pin, stop: new AbortController() });
    this.listener.changed();
    const outcome = await this.sync(pin, stop.signal).then(
      () => ({ synced: Date.now(), error: undefined }),
      (error: unknown) => ({ error: forPage(error) }),
    );
    this.syncing = undefined;
    if (stop.signal.aborted || !(await this.get(pin))) return;
    await (await this.database.open()).put('pins', { ...pin, ...outcome });
    this.listener.changed();
    if (!outcome.error) this.listener.synced();
  }

  private async sync(pin: Pin, signal: AbortSignal): Promise<void> {
    const { room, path } = pin;
    await this.drives.watch(room, path, { deep: true });
    // The way to it has to open offline too.
    for (let above = path; above !== '';) await this.drives.list(room, (above = parentOf(above)), {}, signal);
    const steps = await this.survey(pin, signal);

    const copies = await this.copies.below(pin);
    const present = new Set(steps.map((step) => step.path));
    const unknown = steps.filter(({ problem }) => problem);
    const isGone = (copy: Place): boolean =>
      !present.has(copy.path) && !unknown.some((step) => isWithin(step.path, copy.path));
    await this.copies.remove(copies.filter(isGone));

    const held = new Set(copies.filter(isWholeFile).map((copy) => `${copy.version}/${copy.path}`));
    const lacking = steps.filter(
      ({ entry, problem, path: at }) =>
        entry.type === 'file' && !problem && !held.has(`${entry.version}/${at}`),
    );
    await this.fetchAll(pin, lacking, signal);
  }

  /** Everything that the pin covers, with paths from the top. It fails rather than trust a saved listing. */
  private async survey({ room, path }: Pin, signal: AbortSignal): Promise<Walked[]> {
    const entry = await this.drives.stat(room, path, signal);
    if (entry.type !== 'folder') {
      if (path !== '') await this.drives.list(room, parentOf(path), { fresh: true }, signal);
      return [{ path, entry }];
    }
    const steps = await this.drives.walk(room, path, { fresh: true }, signal);
    return steps.map((step) => ({ ...step, path: joinPath(path, step.path) }));
  }

  /** One file that cannot be read does not keep the others from being fetched. */
  private async fetchAll(pin: Pin, files: Walked[], signal: AbortSignal): Promise<void> {
    const errors: unknown[] = [];
    let hopeless = false;
    await pLimit(PARALLEL_FILES).map(files, async ({ path }) => {
      if (hopeless || signal.aborted) return;
      await this.source.store({ room: pin.room, path }, signal).catch((error: unknown) => {
        errors.push(error);
        hopeless ||= isOutOfReach(error) || hasCode(error, 'disk-full');
      });
    });
    const full = errors.find((error) => hasCode(error, 'disk-full'));
    // Parts of files are of no use offline, and would leave no room for anything else.
    if (full) await this.copies.remove((await this.copies.below(pin)).filter((copy) => !isComplete(copy)));
    if (errors.length > 0) throw full ?? errors.at(-1);
  }

  private async get({ room, path }: Place): Promise<Pin | undefined> {
    return this.copies.enabled() ? (await this.database.open()).get('pins', [room, path]) : undefined;
  }

  private isSyncing(place: Place): boolean {
    return this.syncing !== undefined && isSame(this.syncing.pin, place);
  }
}

/** Fetching again what did not fit would only waste the line. */
function needsCheck({ error, synced = 0 }: Pin): boolean {
  return error ? error.code !== 'disk-full' : Date.now() - synced > TRUSTED_MS;
}

function isSame(a: Place, b: Place): boolean {
  return a.room === b.room && a.path === b.path;
}
