import { ed25519 } from '@noble/curves/ed25519.js';
import { BLOCK_BYTES, type NativeCrypto } from './native.ts';

const ZERO_IV = new Uint8Array(BLOCK_BYTES);

/** WebCrypto's types rule out shared memory, which the app never uses. */
const source = (bytes: Uint8Array): BufferSource => bytes as Uint8Array<ArrayBuffer>;

function importKey(key: Uint8Array, algorithm: string, use: KeyUsage): Promise<CryptoKey> {
  return crypto.subtle.importKey('raw', source(key), algorithm, false, [use]);
}

export const native: NativeCrypto = {
  async cbcMac(key) {
    const secret = await importKey(key, 'AES-CBC', 'encrypt');
    return async (blocks) => {
      const padded = await crypto.subtle.encrypt({ name: 'AES-CBC', iv: ZERO_IV }, secret, source(blocks));
      // WebCrypto always appends a block of padding.
      return new Uint8Array(padded.slice(blocks.length - BLOCK_BYTES, blocks.length));
    };
  },

  async ctr(key) {
    const secret = await importKey(key, 'AES-CTR', 'encrypt');
    return async (counter, data) => {
      const algorithm = { name: 'AES-CTR', counter: source(counter), length: 64 };
      return new Uint8Array(await crypto.subtle.encrypt(algorithm, secret, source(data)));
    };
  },

  async sha256(data) {
    return new Uint8Array(await crypto.subtle.digest('SHA-256', source(data)));
  },

  async verifier(publicKey) {
    const key = await importKey(publicKey, 'Ed25519', 'verify').catch(() => undefined);
    // Chromium before 137 and Safari before 17 have no Ed25519.
    if (!key)
      return async (message, signature) => ed25519.verify(signature, message, publicKey, { zip215: false });
    return (message, signature) => crypto.subtle.verify('Ed25519', key, source(signature), source(message));
  },
};
