import { type Deferred, deferred } from '../../../common/async/deferred.ts';
import { backoffDelay, isTransient } from '../../../common/async/retry.ts';
import { sleep } from '../../../common/async/sleep.ts';
import { cancelled, toPlainError } from '../../../common/errors.ts';
import type { DownloadOutcome } from '../../bridge/messages.ts';
import type { FileQuery, FileSource, OpenFile } from './file-source.ts';
import type { Progress } from './progress.ts';

/** One save to disk. It waits out dropped connections and pauses, and goes on from the same byte. */
export class Download {
  readonly outcome: Deferred<DownloadOutcome> = deferred();
  private readonly stopping = new AbortController();
  private resumed?: Deferred<void>;

  constructor(
    private readonly source: FileSource,
    readonly progress: Progress,
  ) {}

  get signal(): AbortSignal {
    return this.stopping.signal;
  }

  cancel(): void {
    this.stopping.abort();
    this.resumed?.resolve();
    this.outcome.reject(cancelled());
  }

  setPaused(paused: boolean): void {
    this.resumed?.resolve();
    this.resumed = paused ? deferred() : undefined;
  }

  /** An older copy must not be saved as if it were the file that the user chose. */
  open(query: FileQuery): Promise<OpenFile> {
    return this.source.open({ ...query, strict: true }, this.signal);
  }

  /** The whole file, in the version that was opened, or an error. */
  async *read(opened: OpenFile, keep: boolean): AsyncIterable<Uint8Array> {
    const { signal } = this;
    let file = opened;
    for (let start = 0, failures = 0; start < opened.size;) {
      try {
        for await (const piece of file.read({ start, end: opened.size }, { signal, keep, attempts: 1 })) {
          start += piece.length;
          failures = 0;
          this.progress.update({ state: 'running', bytes: this.progress.bytes + piece.length });
          yield piece;
          if (this.resumed) break; // A paused download holds none of the browser's few connections.
        }
      } catch (error) {
        await this.waitOut(error, failures++);
      }
      if (start === opened.size) return;
      file = await this.persist(() => opened.again());
    }
  }

  /** Repeats `work` for as long as the drive is only out of reach. */
  async persist<T>(work: () => Promise<T>): Promise<T> {
    for (let failures = 0; ; failures++) {
      while (this.resumed && !this.signal.aborted) await this.resumed.promise;
      if (this.signal.aborted) throw cancelled();
      try {
        return await work();
      } catch (error) {
        await this.waitOut(error, failures);
      }
    }
  }

  private async waitOut(error: unknown, failures: number): Promise<void> {
    if (!isTransient(error)) throw error;
    this.progress.update({ state: 'waiting', error: toPlainError(error) });
    await sleep(backoffDelay(failures), this.signal);
  }
}
