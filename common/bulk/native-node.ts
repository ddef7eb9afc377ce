import {
  createCipheriv,
  createHash,
  createPrivateKey,
  createPublicKey,
  createSecretKey,
  sign,
  verify,
} from 'node:crypto';
import { toBase64Url } from '../encoding/bytes.ts';
import { BLOCK_BYTES, type NativeCrypto } from './native.ts';

const ZERO_IV = new Uint8Array(BLOCK_BYTES);
const ED25519 = { kty: 'OKP', crv: 'Ed25519' };

/** A `Buffer` differs from a `Uint8Array` in `slice` and in comparisons, so none leaves this file. */
function plain(buffer: Buffer): Uint8Array<ArrayBuffer> {
  return new Uint8Array(buffer.buffer as ArrayBuffer, buffer.byteOffset, buffer.length);
}

export const native: NativeCrypto = {
  async cbcMac(key) {
    const secret = createSecretKey(key);
    return async (blocks) =>
      plain(createCipheriv(`aes-${key.length * 8}-cbc`, secret, ZERO_IV).update(blocks)).slice(-BLOCK_BYTES);
  },

  async ctr(key) {
    const secret = createSecretKey(key);
    return async (counter, data) =>
      plain(createCipheriv(`aes-${key.length * 8}-ctr`, secret, counter).update(data));
  },

  async sha256(data) {
    return plain(createHash('sha256').update(data).digest());
  },

  async signer({ secretKey, publicKey }) {
    const jwk = { ...ED25519, d: toBase64Url(secretKey), x: toBase64Url(publicKey) };
    const key = createPrivateKey({ format: 'jwk', key: jwk });
    return async (message) => plain(sign(null, message, key));
  },

  async verifier(publicKey) {
    const key = createPublicKey({ format: 'jwk', key: { ...ED25519, x: toBase64Url(publicKey) } });
    return async (message, signature) => verify(null, message, key, signature);
  },
};
