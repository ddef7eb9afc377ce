import type { DBSchema } from 'idb';
import type { Holder } from '../../../common/accounts/safekeeping.ts';
import { nonceOf } from '../../../common/bulk/nonce.ts';
import { Siv, TAG_BYTES } from '../../../common/bulk/siv.ts';
import { sealTo, unsealWith } from '../../../common/crypto/box.ts';
import { seal, unseal } from '../../../common/crypto/envelope.ts';
import type { Identity } from '../../../common/crypto/identity.ts';
import { deriveKey, labelled, randomSecret, SIV_KEY_BYTES } from '../../../common/crypto/suite.ts';
import { utf8 } from '../../../common/encoding/bytes.ts';
import { Database } from '../platform/database.ts';
import { report } from '../platform/global-scope.ts';
import type { OfflineDatabase, OutboxItem } from './offline-database.ts';

const PIECE_BYTES = 4 * 2 ** 20;
const DURABLY = { durability: 'strict' } as const;

interface SealedUpload {
  id: string;
  /** A secret for this upload alone, sealed to the account. */
  secret: Uint8Array;
  /** The outbox item without its file, as JSON. */
  description: Uint8Array;
  file?: Blob;
}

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

async function sealUpload({ file, ...described }: OutboxItem, { boxKey }: Holder): Promise<SealedUpload> {
  const { id } = described;
  const secret = randomSecret();
  return {
    id,
    secret: sealTo(boxKey, 'account/unsent-upload', id, secret),
    description: seal(secret, 'account/unsent-upload', id, utf8(JSON.stringify(described))),
    file: file && (await convert(file, secret, 'seal')),
  };
}

async function openUpload({ id, file, ...sealed }: SealedUpload, { box }: Identity): Promise<OutboxItem> {
  const secret = unsealWith(box, 'account/unsent-upload', id, sealed.secret);
  const json = new TextDecoder().decode(unseal(secret, 'account/unsent-upload', id, sealed.description));
  return { ...(JSON.parse(json) as OutboxItem), file: file && (await convert(file, secret, 'open')) };
}

/** Piece by piece, each bound to its place and to their number. The browser keeps Blobs out of memory. */
async function convert(file: Blob, secret: Uint8Array, direction: 'seal' | 'open'): Promise<Blob> {
  const siv = await Siv.create(deriveKey(secret, 'account/unsent-file', null, SIV_KEY_BYTES));
  const step = direction === 'seal' ? PIECE_BYTES : PIECE_BYTES + TAG_BYTES;
  const count = Math.ceil(file.size / step);
  const pieces: Blob[] = [];
  for (let index = 0; index < count; index++) {
    const bytes = new Uint8Array(await file.slice(index * step, (index + 1) * step).arrayBuffer());
    const converted = await siv[direction]([labelled('account/unsent-file', count), nonceOf(index)], bytes);
    pieces.push(new Blob([converted as Uint8Array<ArrayBuffer>]));
  }
  return new Blob(pieces);
}
