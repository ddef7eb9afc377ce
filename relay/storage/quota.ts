import type { Service } from '../../common/async/service.ts';
import { countSchema, type Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Store, StoreWrite } from '../../common/store/store.ts';
import { Table } from '../../common/store/table.ts';

/** How much of the quota a write may fill. A full account must still be able to delete, and to put people out. */
export const SHARES = { adding: 1, restricting: 1.1, restrictingAsOwner: 1.2 };

/** A chat's messages, or a room's blocks. Callers order the writes to one place. */
export type Place = `${'chat' | 'blocks'}/${Id}`;

export interface Charge {
  place: Place;
  /** By account. What is freed is negative. */
  bytes: Map<Id, number>;
  share: number;
  /** Whose request this is, for the wording of a refusal. */
  asker: Id;
}

/** Bounds what each account keeps here: the messages that it wrote, and the blocks of the rooms that it owns. */
export class Quota implements Service {
  /** Bytes, by `place/account`. */
  private readonly table: Table<number>;
  private readonly totals = new Map<Id, number>();

  constructor(
    private readonly store: Store,
    private readonly limitMb: number,
  ) {
    this.table = new Table(store, 'storage.used', countSchema);
  }

  async start(): Promise<void> {
    for (const [key, bytes] of await this.table.entries()) this.count(accountIn(key), bytes);
  }

  usedBy(account: Id): number {
    return this.totals.get(account) ?? 0;
  }

  /** Refuses, or runs `save`, which must store the given writes in one batch with its own. */
  async charge(charge: Charge, save: (writes: StoreWrite[]) => Promise<void>): Promise<void> {
    const entries = await Promise.all(
      [...charge.bytes].map(async ([account, bytes]) => {
        const key = `${charge.place}/${account}`;
        const held = (await this.table.get(key)) ?? 0;
        const growth = Math.max(bytes, -held);
        return { account, growth, write: this.table.putting(key, held + growth) };
      }),
    );
    // No `await` comes between the check and the count, so that writes to other places cannot slip past.
    for (const { account, growth } of entries) this.check(account, growth, charge);
    for (const { account, growth } of entries) this.count(account, growth);
    try {
      await save(entries.map(({ write }) => write));
    } catch (error) {
      for (const { account, growth } of entries) this.count(account, -growth);
      throw error;
    }
  }

  async release(place: Place): Promise<void> {
    const entries = await this.table.entries({ prefix: `${place}/` });
    await this.store.write(entries.map(([key]) => this.table.deleting(key)));
    for (const [key, bytes] of entries) this.count(accountIn(key), -bytes);
  }

  private check(account: Id, growth: number, { share, asker }: Charge): void {
    if (growth <= 0 || this.usedBy(account) + growth <= this.limitMb * 2 ** 20 * share) return;
    const who = account === asker ? 'You have' : 'The account that this belongs to has';
    const limit = `the ${this.limitMb} MB that the relay keeps of one account’s messages and rooms`;
    const remedy = 'Deleting some makes room, and whoever runs the relay can raise account_storage_mb.';
    throw new NanoError('limit-exceeded', `${who} used up ${limit}. ${remedy}`);
  }

  private count(account: Id, bytes: number): void {
    this.totals.set(account, this.usedBy(account) + bytes);
  }
}

function accountIn(key: string): Id {
  return key.slice(key.lastIndexOf('/') + 1);
}
