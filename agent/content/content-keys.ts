import { CHUNK_BYTES } from '../../common/content/layout.ts';
import type { Derivation } from '../../common/content/messages.ts';
import { deriveKey, randomSecret, SIV_KEY_BYTES } from '../../common/crypto/suite.ts';
import { toBase32 } from '../../common/encoding/bytes.ts';
import type { Id } from '../../common/encoding/schemas.ts';

/** All that decides the bytes of an object, and who may share them. */
export interface ContentIdentity {
  room: Id;
  /** In the drive, with symlinks resolved. */
  path: string;
  state: { inode: string; size: string; mtimeNs: string; ctimeNs: string };
  /** With the hash of the result, since another version of a library may make other bytes of the same file. */
  derived?: Derivation & { hash: Uint8Array };
}

export function cacheableKeys(
  secret: Uint8Array,
  epoch: Id,
  identity: ContentIdentity,
): { cacheKey: Id; partKey: Uint8Array } {
  const context = { ...identity, epoch, chunkBytes: CHUNK_BYTES };
  return {
    cacheKey: toBase32(deriveKey(secret, 'content/cache-key', context)),
    partKey: deriveKey(secret, 'content/part-key', context, SIV_KEY_BYTES),
  };
}

/** For one transfer only: the same derivation from a secret that is thrown away. */
export function transferKeys(epoch: Id, identity: ContentIdentity): ReturnType<typeof cacheableKeys> {
  return cacheableKeys(randomSecret(), epoch, identity);
}

/** It leaves out the epoch, so that a download goes on when somebody else is removed. */
export function stampOf(secret: Uint8Array, identity: ContentIdentity): Id {
  return toBase32(deriveKey(secret, 'content/stamp', identity));
}
