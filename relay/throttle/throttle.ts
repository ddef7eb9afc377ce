import * as z from 'zod';
import { KeyedQueue } from '../../common/async/keyed-queue.ts';
import { countSchema, timeSchema } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Store } from '../../common/store/store.ts';
import { Table } from '../../common/store/table.ts';

const HOUR_MS = 3_600_000;
const MAX_COUNTERS = 200_000;

const counterSchema = z.object({ count: countSchema, until: timeSchema });
type Counter = z.infer<typeof counterSchema>;

export interface Limit {
  /** What is counted and for whom, as in `password:name@example.org`. */
  key: string;
  perHour: number;
  /** Completes "Too many …", as in "wrong passwords for this account". */
  what: string;
}

/**
 * Counts events by the hour, across restarts. Counting happens in memory, with no `await` between the check
 * and the count, so that parallel requests cannot slip past a limit.
 */
export class Throttle {
  private readonly table: Table<Counter>;
  private readonly counters = new Map<string, Counter>();
  private readonly saving = new KeyedQueue();

  constructor(private readonly store: Store) {
    this.table = new Table(store, 'throttle.counters', counterSchema);
  }

  async load(): Promise<void> {
    for (const [key, counter] of await this.table.entries()) this.counters.set(key, counter);
  }

  /** Counts one event against each limit, or refuses it with `rate-limited`. */
  async spend(...limits: Limit[]): Promise<void> {
    await this.guess(limits, () => false);
  }

  /** Like `spend`, but counts only if `isRight` answers false. Resolves to that answer. */
  async guess(limits: Limit[], isRight: () => boolean): Promise<boolean> {
    const reached = limits.find((limit) => this.isReached(limit));
    if (reached) throw this.refusal(reached);
    if (isRight()) return true;
    await this.save(limits.flatMap(({ key }) => this.count(key)));
    return false;
  }

  isReached({ key, perHour }: Limit): boolean {
    return (this.running(key)?.count ?? 0) >= perHour;
  }

  async reset(key: string): Promise<void> {
    if (this.counters.delete(key)) await this.save([key]);
  }

  /** Forgets the counters whose hour is over. */
  async sweep(): Promise<void> {
    const over = [...this.counters.keys()].filter((key) => !this.running(key));
    for (const key of over) this.counters.delete(key);
    if (over.length > 0) await this.save(over);
  }

  private running(key: string): Counter | undefined {
    const counter = this.counters.get(key);
    const left = (counter?.until ?? 0) - Date.now();
    // More than an hour is left only if the clock was set back, which must not prolong a refusal.
    return left > 0 && left <= HOUR_MS ? counter : undefined;
  }

  /** Returns the keys that changed: this one, and any that had to make room. */
  private count(key: string): string[] {
    const { count, until } = this.running(key) ?? { count: 0, until: Date.now() + HOUR_MS };
    this.counters.delete(key);
    this.counters.set(key, { count: count + 1, until });
    const [idlest = key] = this.counters.keys();
    if (this.counters.size <= MAX_COUNTERS) return [key];
    this.counters.delete(idlest);
    return [key, idlest];
  }

  private save(keys: string[]): Promise<void> {
    return this.saving.run('', () => {
      const writes = keys.map((key) => {
        const counter = this.counters.get(key);
        return counter ? this.table.putting(key, counter) : this.table.deleting(key);
      });
      return this.store.write(writes);
    });
  }

  private refusal({ key, perHour, what }: Limit): NanoError {
    const minutes = Math.max(1, Math.ceil(((this.running(key)?.until ?? 0) - Date.now()) / 60_000));
    const wait = minutes === 1 ? 'a minute' : `${minutes} minutes`;
    return new NanoError(
      'rate-limited',
      `Too many ${what}: the limit is ${perHour} an hour. Try again in ${wait}.`,
    );
  }
}
