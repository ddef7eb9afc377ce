export const BLOCK_BYTES = 16;

export type Curve = 'Ed25519' | 'X25519';

/** Many times faster than script, above all in a process that has just started. */
export interface NativeCurves {
  publicKey(curve: Curve, secretKey: Uint8Array): Uint8Array;
  sign(secretKey: Uint8Array, message: Uint8Array): Uint8Array;
  /** Without the cofactor, and without any check of the key. */
  verify(publicKey: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean;
  /** Throws if the result is all zeros. */
  sharedSecret(secretKey: Uint8Array, publicKey: Uint8Array): Uint8Array;
}

/** What a platform does faster than script. No function changes its input. */
export interface NativeCrypto {
  /** Resolves to a function that gives the last block of AES-CBC with a zero IV, over whole blocks. */
  cbcMac(key: Uint8Array): Promise<(blocks: Uint8Array) => Promise<Uint8Array>>;
  ctr(key: Uint8Array): Promise<(counter: Uint8Array, data: Uint8Array) => Promise<Uint8Array<ArrayBuffer>>>;
  sha256(data: Uint8Array): Promise<Uint8Array>;
  /** For many Ed25519 signatures by one key, which the caller has already checked strictly. */
  verifier(publicKey: Uint8Array): Promise<(message: Uint8Array, signature: Uint8Array) => Promise<boolean>>;
  /** Browsers have none that answer synchronously. */
  curves?: NativeCurves;
}
