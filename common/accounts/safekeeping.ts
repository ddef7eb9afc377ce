import * as z from 'zod';
import { DRAFTS_TABLE, OUTBOX_TABLE } from '../chat/chat.ts';
import { PUBLIC_KEY_BYTES, sealTo, unsealWith } from '../crypto/box.ts';
import type { Identity } from '../crypto/identity.ts';
import { bytesOf, idSchema } from '../encoding/schemas.ts';
import type { Store, StoreWrite } from '../store/store.ts';
import { rangeOfTable, Table } from '../store/table.ts';

const holderSchema = z.object({ id: idSchema, boxKey: bytesOf(PUBLIC_KEY_BYTES) });
/** The account that a remembered device's store belongs to, also while nobody is signed in. */
export type Holder = z.infer<typeof holderSchema>;

const KEY = 'current';

/**
 * What outlasts a session that the relay ends. A relay can do that at will, so it must neither make the
 * device forget what it has seen, nor destroy what exists only here. But the device may have been stolen,
 * so what was not yet sent stays only sealed to the account.
 */
export class Safekeeping {
  private readonly holders: Table<Holder>;
  private readonly unsent: Table<Uint8Array>;

  constructor(private readonly store: Store) {
    this.holders = new Table(store, 'accounts.holder', holderSchema);
    this.unsent = new Table(store, 'accounts.unsent', z.instanceof(Uint8Array));
  }

  holder(): Promise<Holder | undefined> {
    return this.holders.get(KEY);
  }

  assigningTo({ id, box }: Identity): StoreWrite {
    return this.holders.putting(KEY, { id, boxKey: box.publicKey });
  }

  /** The writes that keep the waiting messages and the drafts in `cache`. */
  async sealing(cache: Store, { boxKey }: Holder): Promise<StoreWrite[]> {
    const tables = [OUTBOX_TABLE, DRAFTS_TABLE].map((name) => cache.entries(rangeOfTable(name)));
    const rows = (await Promise.all(tables)).flat();
    return rows.map(([key, value]) => this.unsent.putting(key, sealTo(boxKey, 'account/unsent', key, value)));
  }

  async restore(cache: Store, { box }: Identity): Promise<void> {
    const rows = await this.unsent.entries();
    if (rows.length === 0) return;
    await cache.write(
      rows.map(([key, sealed]) => ({
        type: 'put',
        key,
        value: unsealWith(box, 'account/unsent', key, sealed),
      })),
    );
    await this.unsent.clear();
  }
}
