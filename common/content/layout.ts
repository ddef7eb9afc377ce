import { TAG_BYTES } from '../bulk/siv.ts';
import { SIGNATURE_BYTES } from '../crypto/signature.ts';

export const CHUNK_BYTES = 256 * 1024;

/** Chunks in one POST, from an agent or an uploader. Three stay under the 1 MiB that proxies allow by default. */
export const RUN_CHUNKS = 3;
/** Deep in a download the relay asks for longer runs, if they get through: a POST costs as much as sealing two chunks. */
export const LONG_RUN_CHUNKS = 12;

export const HASH_BYTES = 32;
/** The agent's signature, and the hashes of the run of chunks that it covers. */
export const VOUCHER_BYTES = SIGNATURE_BYTES + LONG_RUN_CHUNKS * HASH_BYTES;
/** A chunk travels down as a record: `voucher | place in the run | tag | ciphertext`. */
export const RECORD_HEADER_BYTES = VOUCHER_BYTES + 1;
export const RECORD_OVERHEAD = RECORD_HEADER_BYTES + TAG_BYTES;

/** An uploader's POST. */
export const MAX_RUN_BYTES = RUN_CHUNKS * (CHUNK_BYTES + TAG_BYTES);

export function chunkCount(size: number): number {
  return Math.ceil(size / CHUNK_BYTES);
}

/** The plaintext in `count` chunks from `first` on, of content that has `size` bytes. */
export function plainBytes(size: number, first: number, count = 1): number {
  return Math.min(count * CHUNK_BYTES, size - first * CHUNK_BYTES);
}

export function recordBytes(size: number, first: number, count = 1): number {
  return plainBytes(size, first, count) + count * RECORD_OVERHEAD;
}

/** Cuts `bytes` into views of `length` bytes. The last may be shorter. */
export function split(bytes: Uint8Array, length: number): Uint8Array[] {
  return Array.from({ length: Math.ceil(bytes.length / length) }, (_, index) =>
    bytes.subarray(index * length, (index + 1) * length),
  );
}
