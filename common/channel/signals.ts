import { cancelled } from '../errors.ts';

export interface JoinedSignal {
  signal: AbortSignal;
  abort(): void;
  /** Stops following the sources. */
  release(): void;
}

/** A signal that fires when any source does. `AbortSignal.any` leaks on long-lived sources in Node 20. */
export function whileAll(...sources: (AbortSignal | undefined)[]): JoinedSignal {
  const controller = new AbortController();
  const release = (): void => sources.forEach((source) => source?.removeEventListener('abort', abort));
  const abort = (): void => {
    release();
    controller.abort(cancelled());
  };
  for (const source of sources) source?.addEventListener('abort', abort);
  if (sources.some((source) => source?.aborted)) abort();
  return { signal: controller.signal, abort, release };
}

/** Stops waiting for work that others share, and so cannot be cancelled itself. */
export function unlessAborted<T>(work: Promise<T>, signal?: AbortSignal): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(cancelled());
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
