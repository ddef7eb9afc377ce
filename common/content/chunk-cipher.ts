import { native } from '#native-crypto';
import { nonceOf } from '../bulk/nonce.ts';
import { Siv } from '../bulk/siv.ts';
import type { KeyPair } from '../crypto/box.ts';
import { sign, SIGNATURE_BYTES } from '../crypto/signature.ts';
import { labelled, SUITE_VERSION } from '../crypto/suite.ts';
import { concatBytes, equalBytes } from '../encoding/bytes.ts';
import type { Id } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';
import {
  CHUNK_BYTES,
  chunkCount,
  HASH_BYTES,
  RECORD_HEADER_BYTES,
  RECORD_OVERHEAD,
  split,
  VOUCHER_BYTES,
} from './layout.ts';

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

type CheckVoucher = (first: number, voucher: Uint8Array) => Promise<boolean>;

const LABEL = 'content/chunk-signature';

/** What the agent signs for a run. One signature for each chunk would cost its readers as much as hashing it. */
function statement({ cacheKey, size }: ContentKeys, first: number, hashes: Uint8Array): unknown {
  return [cacheKey, first, chunkCount(size), size, hashes];
}

/** Writes the records of the chunks in `plaintext`, which begin with chunk `first`, into `target`. */
export async function sealRun(agent: KeyPair, { keys, first, plaintext, target }: Run): Promise<void> {
  const siv = await Siv.create(keys.partKey);
  const associated = labelled('content/chunk', keys.cacheKey);
  const chunks = split(plaintext, CHUNK_BYTES);
  const recordAt = (place: number): Uint8Array => target.subarray(place * (CHUNK_BYTES + RECORD_OVERHEAD));
  const voucher = new Uint8Array(VOUCHER_BYTES);
  const hashes = voucher.subarray(SIGNATURE_BYTES);
  for (const [place, chunk] of chunks.entries()) {
    const sealed = recordAt(place).subarray(RECORD_HEADER_BYTES, RECORD_OVERHEAD + chunk.length);
    await siv.seal([associated, nonceOf(first + place)], chunk, sealed);
    hashes.set(await native.sha256(sealed), place * HASH_BYTES);
  }
  voucher.set(sign(agent, LABEL, statement(keys, first, hashes)));
  // Each record carries all of it, so that the relay can cache and serve any one alone.
  for (const place of chunks.keys()) recordAt(place).set(concatBytes(voucher, Uint8Array.of(place)));
}

/**
 * Every reader knows the part key, so only the agent's signature tells its chunks from a member's. It covers
 * the whole ciphertext, which makes SIV's second pass needless. No byte is released before it is checked.
 */
export async function chunkOpener(keys: ContentKeys, agentSigningKey: Uint8Array): Promise<OpenRecord> {
  const [siv, isSigned] = await Promise.all([
    Siv.create(keys.partKey),
    voucherChecker(keys, agentSigningKey),
  ]);
  return async (index, record) => {
    const voucher = new Uint8Array(record.subarray(0, VOUCHER_BYTES));
    const place = record[VOUCHER_BYTES] ?? 0;
    const vouchedHash = voucher.subarray(SIGNATURE_BYTES + place * HASH_BYTES).subarray(0, HASH_BYTES);
    const sealed = record.subarray(RECORD_HEADER_BYTES);
    const [signed, hash, plaintext] = await Promise.all([
      isSigned(index - place, voucher),
      native.sha256(sealed),
      siv.openUnchecked(sealed),
    ]);
    if (signed && equalBytes(hash, vouchedHash)) return plaintext;
    throw new NanoError(
      'forged',
      'A part of this file was altered on its way. The relay may be interfering.',
    );
  };
}

/** It remembers its last verdict, which serves the rest of that run. */
async function voucherChecker(keys: ContentKeys, agentSigningKey: Uint8Array): Promise<CheckVoucher> {
  const verify = await native.verifier(agentSigningKey);
  const check: CheckVoucher = async (first, voucher) => {
    const message = labelled(LABEL, statement(keys, first, voucher.subarray(SIGNATURE_BYTES)));
    return voucher[0] === SUITE_VERSION && verify(message, voucher.subarray(1, SIGNATURE_BYTES));
  };
  let last: { first: number; voucher: Uint8Array; verdict: Promise<boolean> } | undefined;
  return (first, voucher) => {
    if (last?.first !== first || !equalBytes(last.voucher, voucher)) {
      last = { first, voucher, verdict: check(first, voucher) };
    }
    return last.verdict;
  };
}
