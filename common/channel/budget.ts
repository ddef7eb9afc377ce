import { type Deferred, deferred } from '../async/deferred.ts';
import { cancelled } from '../errors.ts';

interface Waiter {
  cost: number;
  turn: Deferred<void>;
}

/** Runs tasks side by side while their costs fit a capacity. The others wait, in order. */
export class Budget {
  private readonly waiting = new Set<Waiter>();
  private used = 0;

  constructor(private readonly capacity: number) {}

  async run<T>(cost: number, task: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    if (this.waiting.size === 0 && this.fits(cost)) this.used += cost;
    else await this.wait(cost, signal);
    try {
      return await task();
    } finally {
      this.used -= cost;
      this.admit();
    }
  }

  private fits(cost: number): boolean {
    return this.used === 0 || this.used + cost <= this.capacity;
  }

  private async wait(cost: number, signal?: AbortSignal): Promise<void> {
    if (signal?.aborted) throw cancelled();
    const waiter = { cost, turn: deferred() };
    const giveUp = (): void => {
      if (!this.waiting.delete(waiter)) return;
      waiter.turn.reject(cancelled());
      this.admit();
    };
    this.waiting.add(waiter);
    signal?.addEventListener('abort', giveUp);
    await waiter.turn.promise.finally(() => signal?.removeEventListener('abort', giveUp));
  }

  private admit(): void {
    for (const waiter of this.waiting) {
      if (!this.fits(waiter.cost)) return;
      this.waiting.delete(waiter);
      this.used += waiter.cost;
      waiter.turn.resolve();
    }
  }
}
