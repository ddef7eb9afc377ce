import * as z from 'zod';
import { KeyedQueue } from '../../common/async/keyed-queue.ts';
import { timeSchema } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Store } from '../../common/store/store.ts';
import { Table } from '../../common/store/table.ts';

const recordSchema = z.object({
  name: z.string(),
  time: timeSchema,
  /** Absent while the operation runs, and for good if the agent died meanwhile. */
  outcome: z.object({ value: z.unknown().optional() }).optional(),
});

/** Makes each mutation run at most once, also across restarts. */
export class OperationLog {
  readonly records: Table<z.infer<typeof recordSchema>>;
  private readonly queue = new KeyedQueue();

  constructor(
    private readonly store: Store,
    private readonly report: (error: unknown) => void,
  ) {
    this.records = new Table(store, 'gateway.operations', recordSchema);
  }

  /** A failed operation leaves no record, so that it can be tried again under the same id. */
  once(
    key: string,
    { name, restartable }: { name: string; restartable?: boolean },
    run: (interrupted: boolean) => Promise<unknown>,
  ): Promise<unknown> {
    return this.queue.run(key, async () => {
      const earlier = await this.records.get(key);
      if (earlier && earlier.name !== name) {
        throw new NanoError('invalid-input', 'This operation id was already used for something else.');
      }
      if (earlier?.outcome) return earlier.outcome.value;
      if (earlier && !restartable) {
        throw new NanoError(
          'conflict',
          'The computer that shares these files restarted during this change. Check whether it was made.',
        );
      }
      const started = { name, time: Date.now() };
      await this.note(this.store.write([this.records.putting(key, started)], { durable: false }));
      const value = await run(earlier !== undefined).catch(async (error: unknown) => {
        if (!earlier) await this.note(this.store.write([this.records.deleting(key)], { durable: false }));
        throw error;
      });
      await this.note(this.records.put(key, { ...started, outcome: { value } }));
      return value;
    });
  }

  /** A full disk must not stop the deletion that would free it, nor report a change that was made as failed. */
  private note(writing: Promise<void>): Promise<void> {
    return writing.catch(this.report);
  }
}
