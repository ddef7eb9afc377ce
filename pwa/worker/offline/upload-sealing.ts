import type { Holder } from '../../../common/accounts/safekeeping.ts';
import { nonceOf } from '../../../common/bulk/nonce.ts';
import { Siv, TAG_BYTES } from '../../../common/bulk/siv.ts';
import { sealTo, unsealWith } from '../../../common/crypto/box.ts';
import { seal, unseal } from '../../../common/crypto/envelope.ts';
import type { Identity } from '../../../common/crypto/identity.ts';
import { deriveKey, labelled, randomSecret, SIV_KEY_BYTES } from '../../../common/crypto/suite.ts';
import { utf8 } from '../../../common/encoding/bytes.ts';
import type { OutboxItem } from './offline-database.ts';

const PIECE_BYTES = 4 * 2 ** 20;

export interface SealedUpload {
  id: string;
  /** A secret for this upload alone, sealed to the account. */
  secret: Uint8Array;
  /** The outbox item without its file, as JSON. */
  description: Uint8Array;
  file?: Blob;
}

export async function sealUpload(
  { file, ...described }: OutboxItem,
  { boxKey }: Holder,
): Promise<SealedUpload> {
  const { id } = described;
  const secret = randomSecret();
  return {
    id,
    secret: sealTo(boxKey, 'account/unsent-upload', id, secret),
    description: seal(secret, 'account/unsent-upload', id, utf8(JSON.stringify(described))),
    file: file && (await convert(file, secret, 'seal')),
  };
}

export async function openUpload(
  { id, file, ...sealed }: SealedUpload,
  { box }: Identity,
): Promise<OutboxItem> {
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
