import { Worker } from 'node:worker_threads';
import { type Deferred, deferred } from '../../common/async/deferred.ts';
import { free } from '../../common/bulk/free.ts';
import { type Run, sealRun } from '../../common/content/chunk-cipher.ts';
import type { Agent } from '../agent.ts';
import { childScript } from '../children/child-script.ts';

export type ThreadJob = Omit<Run, 'target'> & { targetBytes: number };

/**
 * Seals chunks on `server_process_number` threads. One means the main thread, which a chunk holds up for less
 * than a millisecond; more are worker threads, started when there is work for them.
 */
export class Sealers {
  private readonly threads = new Set<SealingThread>();

  constructor(private readonly agent: Agent) {}

  get threadCount(): number {
    return this.threads.size;
  }

  /** The plaintext should be shared memory, which threads need not copy. V8 is slow to write to that, so the target not. */
  async seal(job: Run): Promise<void> {
    const wanted = this.agent.config.remote.server_process_number;
    this.retireBeyond(wanted === 1 ? 0 : wanted);
    if (wanted > 1) {
      try {
        return await this.leastBusy(wanted).seal(job);
      } catch (error) {
        this.agent.report(error); // The main thread takes over this job.
      }
    }
    await sealRun(this.agent.identity.signing, job);
  }

  async stop(): Promise<void> {
    await Promise.all([...this.threads].map((thread) => thread.worker.terminate()));
  }

  private leastBusy(wanted: number): SealingThread {
    const [idlest] = [...this.threads].sort((a, b) => a.jobs.length - b.jobs.length);
    if (idlest && (idlest.jobs.length === 0 || this.threads.size >= wanted)) return idlest;
    const thread = new SealingThread(this.agent);
    thread.worker.once('exit', () => this.threads.delete(thread));
    this.threads.add(thread);
    return thread;
  }

  private retireBeyond(wanted: number): void {
    for (const thread of this.threads) {
      if (this.threads.size <= wanted || thread.jobs.length > 0) continue;
      this.threads.delete(thread);
      void thread.worker.terminate();
    }
  }
}

/** It answers its jobs in order. */
class SealingThread {
  readonly worker: Worker;
  readonly jobs: Deferred<Uint8Array>[] = [];

  constructor({ identity }: Agent) {
    let failure: unknown = new Error('A sealing thread has ended.');
    this.worker = new Worker(childScript('sealer'), { workerData: identity.signing });
    this.worker.on('message', (records: Uint8Array) => this.jobs.shift()?.resolve(records));
    this.worker.on('error', (error) => (failure = error));
    this.worker.on('exit', () => this.jobs.splice(0).forEach((job) => job.reject(failure)));
  }

  async seal({ target, ...run }: Run): Promise<void> {
    const done = deferred<Uint8Array>();
    this.jobs.push(done);
    this.worker.postMessage({ ...run, targetBytes: target.length } satisfies ThreadJob);
    const records = await done.promise;
    target.set(records);
    free(records);
  }
}
