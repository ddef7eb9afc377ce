import * as z from 'zod';
import { timeSchema } from '../../../common/encoding/schemas.ts';
import { hasCode } from '../../../common/errors.ts';
import type { Store, StoreWrite } from '../../../common/store/store.ts';
import { Table } from '../../../common/store/table.ts';
import type { Cutoff } from '../../../common/time/timekeeper.ts';
import type { Visit } from '../disk/visit.ts';
import { Parts } from './parts.ts';
import { Trash } from './trash.ts';

const KEEP_MS = 7 * 24 * 3600_000;
const SWEEP_BATCH = 1000;

// These writes reach the operating system before the change does, which is all that surviving a killed process
// takes. Whoever acknowledges the change makes a durable record of their own.
const UNSYNCED = { durable: false };

const outcomeSchema = z.object({ at: timeSchema, result: z.unknown() });
const intentSchema = z.object({
  operation: z.string(),
  result: z.unknown(),
  path: z.string(),
  inode: z.string().optional(),
  /** The id in the trash of what was at `path`. */
  displaced: z.string().optional(),
});

/** The step that decides an operation, and what it leaves on the disk: something at `path`, with this inode. */
export type Intent = z.infer<typeof intentSchema>;

/**
 * Lets a change run once even if the agent dies between making it and answering. The intent is noted first;
 * after a crash the disk shows whether it came true. A drive's changes run in order, so there is one at most.
 */
export class Journal {
  readonly parts: Parts;
  private readonly outcomes: Table<z.infer<typeof outcomeSchema>>;
  private readonly intents: Table<Intent>;
  /** False while an intent may have been left open, by a crash or a failure. */
  isSettled = false;

  constructor(
    private readonly drive: string,
    private readonly store: Store,
  ) {
    this.parts = new Parts(drive, store);
    this.outcomes = new Table(store, `drive.outcome.${drive}`, outcomeSchema);
    this.intents = new Table(store, 'drive.intent', intentSchema);
  }

  async recall<T>(operation: string | undefined, schema: z.ZodType<T>): Promise<T | undefined> {
    if (operation === undefined) return undefined;
    return schema.safeParse((await this.outcomes.get(operation))?.result).data;
  }

  async record(intent: Intent, step: () => Promise<void>): Promise<void> {
    try {
      await this.note([this.intents.putting(this.drive, intent)]);
      await step();
      await this.close([this.outcomeOf(intent)]);
    } catch (error) {
      this.isSettled = false;
      throw error;
    }
  }

  /** Call before any other change, which could move the evidence. */
  async settle(visit: Visit): Promise<void> {
    if (this.isSettled) return;
    await this.parts.clear(visit);
    const intent = await this.intents.get(this.drive);
    await this.close(intent && (await cameTrue(visit, intent, this.parts)) ? [this.outcomeOf(intent)] : []);
  }

  async sweep(cutoff: Cutoff): Promise<void> {
    const oldest = cutoff(KEEP_MS);
    for (let after: string | undefined; ;) {
      const batch = await this.outcomes.entries({ after, limit: SWEEP_BATCH });
      const old = batch.filter(([, { at }]) => at < oldest).map(([key]) => this.outcomes.deleting(key));
      await this.store.write(old, UNSYNCED);
      if (batch.length < SWEEP_BATCH) return;
      after = batch.at(-1)?.[0];
    }
  }

  private outcomeOf({ operation, result }: Intent): StoreWrite {
    return this.outcomes.putting(operation, { at: Date.now(), result });
  }

  private async close(writes: StoreWrite[]): Promise<void> {
    await this.note([...writes, this.intents.deleting(this.drive)]);
    this.isSettled = true;
  }

  /** On a full disk changes go on unrecorded, since deleting is the way to make room. */
  private async note(writes: StoreWrite[]): Promise<void> {
    await this.store.write(writes, UNSYNCED).catch((error: unknown) => {
      if (!hasCode(error, 'disk-full')) throw error;
    });
  }
}

/** If it did not, what it displaced is put back. */
async function cameTrue(visit: Visit, { path, inode, displaced }: Intent, parts: Parts): Promise<boolean> {
  const place = await visit.locateReal(path);
  const stats = await place?.folder.lstat(place.name);
  if (stats && (inode === undefined || inode === String(stats.ino))) return true;
  if (place && displaced) await new Trash(await visit.reserved('trash')).takeBack(displaced, place, parts);
  return false;
}
