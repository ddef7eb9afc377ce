import { type Deferred, deferred } from '../../common/async/deferred.ts';
import { cancelled, fromPlainError, NanoError, type PlainError } from '../../common/errors.ts';
import type { PageMessage, Scope } from './messages.ts';

/** A page's calls that the worker has not answered yet. */
export class Calls {
  private readonly waiting = new Map<number, Deferred<unknown>>();
  // The worker may still answer calls from before a reload, which must not be taken for new ones.
  private lastId = Math.floor(Math.random() * 2 ** 48);

  constructor(private readonly post: (message: PageMessage) => void) {}

  get open(): number[] {
    return [...this.waiting.keys()];
  }

  async make(scope: Scope, service: string, method: string, given: unknown[]): Promise<unknown> {
    const last = given.at(-1);
    const signal = last instanceof AbortSignal ? last : undefined;
    if (signal?.aborted) throw cancelled();
    const id = ++this.lastId;
    const args = signal ? given.slice(0, -1) : given;
    this.post({ type: 'call', id, scope, service, method, args, abortable: Boolean(signal) });

    const answer = deferred<unknown>();
    const abort = (): void => {
      this.post({ type: 'abort', id });
      answer.reject(cancelled());
    };
    this.waiting.set(id, answer);
    signal?.addEventListener('abort', abort);
    try {
      return await answer.promise;
    } finally {
      signal?.removeEventListener('abort', abort);
      this.waiting.delete(id);
    }
  }

  resolve(id: number, value: unknown): void {
    this.waiting.get(id)?.resolve(value);
  }

  reject(id: number, error: PlainError): void {
    this.waiting.get(id)?.reject(fromPlainError(error));
  }

  /** The call may or may not have taken effect, so only its caller can decide to repeat it. */
  lose(id: number): void {
    this.reject(id, new NanoError('not-ready', 'The browser interrupted Nano. Try again.'));
  }
}
