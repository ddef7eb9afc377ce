import { native } from '#native-crypto';
import { nonceOf } from '../bulk/nonce.ts';
import { Siv } from '../bulk/siv.ts';
import type { KeyPair } from '../crypto/box.ts';
import { sign, SIGNATURE_BYTES } from '../crypto/signature.ts';
import { labelled, SUITE_VERSION } from '../crypto/suite.ts';
import type { Id } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';
import { CHUNK_BYTES, chunkCount, RECORD_OVERHEAD, split } from './layout.ts';

/** One version of one file, or of something made from it. */
export interface ContentKeys {
  cacheKey: Id;
  partKey: Uint8Array;
  size: number;
}

export interface Run {
  keys: ContentKeys;
  first: number;
  plaintext: Uint8Array;
  target: Uint8Array;
}

export type OpenRecord = (index: number, record: Uint8Array) => Promise<Uint8Array<ArrayBuffer>>;

const LABEL = 'content/chunk-signature';

/** What the agent signs. */
async function statement(
  { cacheKey, size }: ContentKeys,
  index: number,
  sealed: Uint8Array,
): Promise<unknown> {
  return [cacheKey, index, chunkCount(size), size, await native.sha256(sealed)];
}

/** Writes the records of the chunks in `plaintext`, which begin with chunk `first`, into `target`. */
export async function sealRun(agent: KeyPair, { keys, first, plaintext, target }: Run): Promise<void> {
  const siv = await Siv.create(keys.partKey);
  const associated = labelled('content/chunk', keys.cacheKey);
  for (const [offset, chunk] of split(plaintext, CHUNK_BYTES).entries()) {
    const start = offset * (CHUNK_BYTES + RECORD_OVERHEAD);
    const sealed = target.subarray(start + SIGNATURE_BYTES, start + RECORD_OVERHEAD + chunk.length);
    await siv.seal([associated, nonceOf(first + offset)], chunk, sealed);
    target.set(sign(agent, LABEL, await statement(keys, first + offset, sealed)), start);
  }
}

/**
 * Every reader knows the part key, so only the agent's signature tells its chunks from a member's. It covers
 * the whole ciphertext, which makes SIV's second pass needless. No byte is released before it is checked.
 */
export async function chunkOpener(keys: ContentKeys, agentSigningKey: Uint8Array): Promise<OpenRecord> {
  const [siv, verify] = await Promise.all([Siv.create(keys.partKey), native.verifier(agentSigningKey)]);
  return async (index, record) => {
    const sealed = record.subarray(SIGNATURE_BYTES);
    const [genuine, plaintext] = await Promise.all([
      statement(keys, index, sealed).then((signed) =>
        verify(labelled(LABEL, signed), record.subarray(1, SIGNATURE_BYTES)),
      ),
      siv.openUnchecked(sealed),
    ]);
    if (genuine && record[0] === SUITE_VERSION) return plaintext;
    throw new NanoError(
      'forged',
      'A part of this file was altered on its way. The relay may be interfering.',
    );
  };
}
