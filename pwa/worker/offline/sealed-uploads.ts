import type { DBSchema } from 'idb';
import type { Holder } from '../../../common/accounts/safekeeping.ts';
import type { Identity } from '../../../common/crypto/identity.ts';
import { Database } from '../platform/database.ts';
import { report } from '../platform/global-scope.ts';
import type { OfflineDatabase, OutboxItem } from './offline-database.ts';
import { openUpload, type SealedUpload, sealUpload } from './upload-sealing.ts';

const DURABLY = { durability: 'strict' } as const;

interface SealedSchema extends DBSchema {
  uploads: { key: string; value: SealedUpload };
}

/**
 * The outbox, between a session that the relay ended and the account's next one. It may be an only copy, and
 * the device may have been stolen. Each item is written in its new place before it leaves the old one.
 */
export class SealedUploads {
  private readonly database: Database<SealedSchema>;

  constructor(
    name: string,
    private readonly files: OfflineDatabase,
  ) {
    this.database = new Database<SealedSchema>(name, {
      format: 1,
      create: (created) => created.createObjectStore('uploads', { keyPath: 'id' }),
    });
  }

  /** An item that cannot be read or stored is left behind. */
  async takeFromOutbox(holder: Holder): Promise<void> {
    const files = await this.files.open();
    await files.clear('runs'); // That makes room, and they should not stay readable meanwhile.
    for (const item of await files.getAll('outbox')) {
      try {
        const upload = await sealUpload(item, holder);
        const { store, done } = (await this.database.open()).transaction('uploads', 'readwrite', DURABLY);
        await Promise.all([store.put(upload), done]);
        await files.delete('outbox', item.id);
      } catch (error) {
        report(error);
      }
    }
  }

  /** An item that `put` refuses stays here for the next time. */
  async giveBack(identity: Identity, put: (item: OutboxItem) => Promise<void>): Promise<void> {
    const database = await this.database.open();
    for (const upload of await database.getAll('uploads')) {
      try {
        await put(await openUpload(upload, identity));
        await database.delete('uploads', upload.id);
      } catch (error) {
        report(error);
      }
    }
  }

  destroy(): Promise<void> {
    return this.database.destroy();
  }
}
