import pLimit from 'p-limit';
import type { Entry, Walked } from '../../../common/drive/entry.ts';
import { displayName, quoted } from '../../../common/drive/path.ts';
import { hasCode, NanoError } from '../../../common/errors.ts';
import { counted, formatSize } from '../../../common/wording/amounts.ts';
import type { Terminal } from '../terminal.ts';

/** A small file takes one round trip, so on a slow link only many at once fill it. */
const SMALL_FILES_AT_ONCE = 96;
const LARGE_FILES_AT_ONCE = 4;
const LARGE_BYTES = 1024 * 1024;
const PROGRESS_INTERVAL_MS = 100;

/** Takes how many bytes of one file have arrived so far. */
export type Progress = (bytes: number) => void;

export function isUpToDate(copy: Pick<Entry, 'size' | 'modified'> | undefined, original: Entry): boolean {
  return copy?.size === original.size && copy.modified === original.modified;
}

/** Runs the transfers of one command, shows how far they are, and says in the end what came of them. */
export class Tally {
  private readonly result = {
    files: 0,
    bytes: 0,
    unchanged: 0,
    leftOut: [] as { path: string; reason: string }[],
  };
  private readonly failed: string[] = [];
  private expectedBytes = 0;
  private arrivedBytes = 0;
  private shownAt = 0;

  constructor(private readonly terminal: Terminal) {}

  /** For what is no file to copy, such as a broken link. It does not fail the command. */
  leaveOut(path: string, reason: string): void {
    this.result.leftOut.push({ path, reason });
    this.terminal.note(`Left out ${displayName(path)}: ${reason}`);
  }

  /** A fault of this one entry fails the command, but only after the others. Any other ends it now. */
  fail(path: string, error: unknown): void {
    const isOwnFault = hasCode(
      error,
      'not-found',
      'not-a-file',
      'not-a-folder',
      'already-exists',
      'invalid-name',
    );
    if (!isOwnFault && !hasCode(error, 'unreadable', 'stale', 'locked')) throw error;
    this.failed.push(path);
    this.leaveOut(path, error.message);
  }

  /** `transfer` resolves to false if the copy was up to date. */
  async file(size: number, transfer: (progress: Progress) => Promise<boolean>): Promise<void> {
    this.expectedBytes += size;
    await this.track(size, transfer);
  }

  /** Transfers the files among `steps`, many at once. */
  async files(
    steps: Walked[],
    transfer: (step: Walked, progress: Progress) => Promise<boolean>,
  ): Promise<void> {
    const files = steps.filter(({ entry }) => entry.type === 'file');
    for (const { entry } of files) this.expectedBytes += entry.size;
    const [small, large] = [pLimit(SMALL_FILES_AT_ONCE), pLimit(LARGE_FILES_AT_ONCE)];
    const run = (step: Walked): Promise<void> =>
      this.track(step.entry.size, (progress) => transfer(step, progress)).catch((error) =>
        this.fail(step.path, error),
      );
    try {
      await Promise.all(files.map((step) => (step.entry.size < LARGE_BYTES ? small : large)(run, step)));
    } finally {
      small.clearQueue();
      large.clearQueue();
    }
  }

  /** `extra` joins the JSON result. */
  finish(verb: string, extra: object = {}): void {
    const { files, bytes, unchanged, leftOut } = this.result;
    this.terminal.progress('');
    if (this.failed.length > 0) {
      const first = quoted(this.failed[0] ?? '');
      throw new NanoError(
        'unreadable',
        `${counted(this.failed.length, 'item')} could not be copied, such as ${first}.`,
      );
    }
    const remarks = [
      `${verb} ${counted(files, 'file')} (${formatSize(bytes)})`,
      unchanged > 0 && `${unchanged.toLocaleString('en')} already up to date`,
      leftOut.length > 0 && `${leftOut.length.toLocaleString('en')} left out`,
    ];
    this.terminal.print({ ...extra, ...this.result }, `${remarks.filter(Boolean).join(', ')}.`);
  }

  private async track(size: number, transfer: (progress: Progress) => Promise<boolean>): Promise<void> {
    let arrived = 0;
    const progress = (bytes: number): void => {
      this.arrivedBytes += bytes - arrived;
      arrived = bytes;
      this.show();
    };
    if (await transfer(progress)) {
      this.result.files++;
      this.result.bytes += size;
    } else {
      this.result.unchanged++;
    }
    progress(size);
  }

  private show(): void {
    if (performance.now() - this.shownAt < PROGRESS_INTERVAL_MS) return;
    this.shownAt = performance.now();
    const percent = Math.min(100, Math.floor((100 * this.arrivedBytes) / (this.expectedBytes || 1)));
    const amounts = `${formatSize(this.arrivedBytes)} of ${formatSize(this.expectedBytes)}`;
    this.terminal.progress(`${percent}%  ${amounts}, ${counted(this.result.files, 'file')} done`);
  }
}
