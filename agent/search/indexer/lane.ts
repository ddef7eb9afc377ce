import { backoffDelay } from '../../../common/async/retry.ts';
import { sleep } from '../../../common/async/sleep.ts';
import type { Place } from './records.ts';

/** Paths that wait for one kind of work. Lanes run side by side, so that long work delays no short work. */
export class Lane {
  private readonly waiting = new Map<string, Set<string>>();
  private working = 0;

  constructor(
    /** The most paths that `work` gets at once. */
    private readonly batchSize: number,
    private readonly work: (drive: string, paths: string[]) => Promise<void>,
    private readonly report: (error: unknown) => void,
  ) {}

  /** Those being worked on included. */
  get size(): number {
    return [...this.waiting.values()].reduce((sum, paths) => sum + paths.size, this.working);
  }

  add({ drive, path }: Place): void {
    const isIdle = this.size === 0;
    this.waiting.set(drive, (this.waiting.get(drive) ?? new Set<string>()).add(path));
    if (isIdle) queueMicrotask(() => void this.run());
  }

  /** Work that fails is tried again. */
  private async run(): Promise<void> {
    let failures = 0;
    for (const [drive, waiting] of this.waiting) {
      const paths: string[] = [];
      for (const path of waiting) if (waiting.delete(path) && paths.push(path) >= this.batchSize) break;
      // To the back of the line, so that drives take turns.
      this.waiting.delete(drive);
      if (waiting.size > 0) this.waiting.set(drive, waiting);
      this.working = paths.length;
      try {
        await this.work(drive, paths);
        failures = 0;
      } catch (error) {
        this.report(error);
        await sleep(backoffDelay(failures++));
        for (const path of paths) this.add({ drive, path });
      }
      this.working = 0;
    }
  }
}
