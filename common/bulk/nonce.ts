const NONCE_BYTES = 12;

/** A counter or a chunk's index, big-endian. */
export function nonceOf(index: number): Uint8Array {
  const nonce = new Uint8Array(NONCE_BYTES);
  new DataView(nonce.buffer).setBigUint64(NONCE_BYTES - 8, BigInt(index));
  return nonce;
}
