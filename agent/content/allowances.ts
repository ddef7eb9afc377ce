import * as z from 'zod';
import { KeyedQueue } from '../../common/async/keyed-queue.ts';
import { countSchema, type Id, idSchema } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Store } from '../../common/store/store.ts';
import { Table } from '../../common/store/table.ts';
import { formatSize } from '../../common/wording/amounts.ts';

/** Empty files would otherwise be free. */
const MAX_FILES_PER_LINK = 10_000;
const MAX_UNFINISHED_PER_LINK = 256;

const allowanceSchema = z.object({
  bytes: countSchema,
  files: countSchema,
  /** The sizes of unfinished uploads, which count from their beginning. */
  reserved: z.record(idSchema, countSchema),
});
type Allowance = z.infer<typeof allowanceSchema>;

/** What each upload-only link has used of its size cap. */
export class Allowances {
  private readonly table: Table<Allowance>;
  private readonly queue = new KeyedQueue();

  constructor(store: Store) {
    this.table = new Table(store, 'content.allowances', allowanceSchema);
  }

  /** When room is short, `abandon` is offered the link's other unfinished uploads, and says if it dropped one. */
  reserve(
    link: Id,
    limit: number,
    upload: Id,
    size: number,
    abandon: (upload: Id) => Promise<boolean>,
  ): Promise<void> {
    return this.change(link, async (allowance) => {
      const { bytes, files, reserved } = allowance;
      const left = (): number => Object.values(reserved).reduce((rest, held) => rest - held, limit - bytes);
      const unfinished = (): number => Object.keys(reserved).length;
      delete reserved[upload];
      for (const other of size <= limit - bytes ? Object.keys(reserved) : []) {
        if (size <= left() && unfinished() < MAX_UNFINISHED_PER_LINK) break;
        if (await abandon(other)) delete reserved[other];
      }
      if (size > left()) {
        const room = `${formatSize(Math.max(0, left()))} of its ${formatSize(limit)}`;
        throw new NanoError('limit-exceeded', `This file is too large for the link, which has ${room} left.`);
      }
      if (files + unfinished() >= MAX_FILES_PER_LINK || unfinished() >= MAX_UNFINISHED_PER_LINK) {
        const limits = `${MAX_FILES_PER_LINK} files, and ${MAX_UNFINISHED_PER_LINK} at once`;
        throw new NanoError('limit-exceeded', `A link takes at most ${limits}.`);
      }
      reserved[upload] = size;
    });
  }

  spend(link: Id, upload: Id): Promise<void> {
    return this.change(link, (allowance) => {
      const size = allowance.reserved[upload];
      if (size === undefined) return;
      delete allowance.reserved[upload];
      allowance.bytes += size;
      allowance.files++;
    });
  }

  release(link: Id, upload: Id): Promise<void> {
    return this.change(link, ({ reserved }) => void delete reserved[upload]);
  }

  private change(link: Id, edit: (allowance: Allowance) => void | Promise<void>): Promise<void> {
    return this.queue.run(link, async () => {
      const allowance = (await this.table.get(link)) ?? { bytes: 0, files: 0, reserved: {} };
      await edit(allowance);
      await this.table.put(link, allowance);
    });
  }
}
