import * as z from 'zod';
import type { Service } from '../async/service.ts';
import type { Store } from '../store/store.ts';
import { Table } from '../store/table.ts';

const HOUR_MS = 3_600_000;
const LOOK_INTERVAL_MS = 60_000;
const MARK_INTERVAL_MS = 6 * HOUR_MS;
/** Sleep, being switched off and a jump of the clock all look alike. Each counts for this long at most. */
const LONGEST_GAP_MS = 24 * HOUR_MS;
/** Half a year's, and then some. */
const MAX_MARKS = 1000;

/** What the clock showed when this much time had been counted. */
const readingSchema = z.object({ counted: z.number(), shown: z.number() });
const recordSchema = z.object({ last: readingSchema, marks: z.array(readingSchema) });
type Reading = z.infer<typeof readingSchema>;

/** Gives the time before which a stamp is older than `lifetime`. */
export type Cutoff = (lifetime: number) => number;

/**
 * Tells what is old enough to delete, whatever the clock has done. It counts the time that passes by itself, and
 * remembers what the clock showed meanwhile. So a wrong clock can make things last longer, but never shorter.
 */
export class Timekeeper implements Service {
  private readonly table: Table<z.infer<typeof recordSchema>>;
  /** Between one mark and the next, the clock was never seen before the first. */
  private marks: Reading[] = [];
  private last?: Reading;
  private lastUptime = performance.now();
  private timer?: ReturnType<typeof setInterval>;
  private saving: Promise<void> = Promise.resolve();

  constructor(
    store: Store,
    private readonly report: (error: unknown) => void,
  ) {
    this.table = new Table(store, 'time.kept', recordSchema);
  }

  async start(): Promise<void> {
    // Without its record it counts from the beginning, which deletes nothing early.
    const record = await this.table.get('').catch(() => undefined);
    this.marks = record?.marks ?? [];
    this.last = record?.last;
    this.look();
    this.timer = setInterval(() => this.look(), LOOK_INTERVAL_MS);
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
    await this.saving;
  }

  readonly cutoff: Cutoff = (lifetime) => {
    const now = this.look();
    // One more gap makes up for a jump that was counted as time.
    const since = now.counted - lifetime - LONGEST_GAP_MS;
    const firstRecent = [...this.marks, now].findIndex(({ counted }) => counted > since);
    if (firstRecent === 0) return -Infinity;
    return Math.min(now.shown - lifetime, ...this.marks.slice(firstRecent - 1).map(({ shown }) => shown));
  };

  /** Also call it when something gets a stamp that matters, in case the clock is wrong only briefly. */
  look(): Reading {
    const [shown, uptime] = [Date.now(), performance.now()];
    const ran = uptime - this.lastUptime;
    const gap = this.last ? shown - this.last.shown - ran : 0;
    // A jump back counts against one ahead, so that a clock that keeps flipping adds nothing up.
    const believed = Math.max(-LONGEST_GAP_MS, Math.min(LONGEST_GAP_MS, gap));
    const now = { counted: (this.last?.counted ?? 0) + ran + believed, shown };
    [this.last, this.lastUptime] = [now, uptime];

    const mark = this.marks.at(-1);
    const needsMark = !mark || shown < mark.shown || now.counted - mark.counted >= MARK_INTERVAL_MS;
    if (needsMark) this.marks = [...this.marks, now].slice(-MAX_MARKS);
    if (needsMark || Math.abs(gap) > LOOK_INTERVAL_MS) {
      const record = { last: now, marks: this.marks };
      this.saving = this.saving.then(() => this.table.put('', record)).catch(this.report);
    }
    return now;
  }
}
