import { NanoError } from '../../common/errors.ts';

const WINDOW_MS = 60_000;

/** Counts what is cheap and frequent, by the minute and in memory. Guesses belong in the durable throttle. */
export class RateWindow {
  private readonly counts = new Map<string, number>();
  private began = 0;

  /** `what` completes "At most 100 … a minute". */
  constructor(
    private readonly limit: number,
    private readonly what: string,
  ) {}

  take(key: string): void {
    const refusal = this.tryToTake(key);
    if (refusal) throw refusal;
  }

  tryToTake(key: string): NanoError | undefined {
    const now = performance.now();
    if (now - this.began > WINDOW_MS) {
      this.counts.clear();
      this.began = now;
    }
    const count = (this.counts.get(key) ?? 0) + 1;
    if (count > this.limit) {
      return new NanoError('rate-limited', `At most ${this.limit} ${this.what} a minute. Try again shortly.`);
    }
    this.counts.set(key, count);
    return undefined;
  }
}
