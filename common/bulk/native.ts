import type { KeyPair } from '../crypto/box.ts';

export const BLOCK_BYTES = 16;

/** What a platform does faster than script. No function keeps or changes its input. */
export interface NativeCrypto {
  /** Resolves to a function that gives the last block of AES-CBC with a zero IV, over whole blocks. */
  cbcMac(key: Uint8Array): Promise<(blocks: Uint8Array) => Promise<Uint8Array>>;
  ctr(key: Uint8Array): Promise<(counter: Uint8Array, data: Uint8Array) => Promise<Uint8Array<ArrayBuffer>>>;
  sha256(data: Uint8Array): Promise<Uint8Array>;
  signer(keys: KeyPair): Promise<(message: Uint8Array) => Promise<Uint8Array>>;
  verifier(publicKey: Uint8Array): Promise<(message: Uint8Array, signature: Uint8Array) => Promise<boolean>>;
}
