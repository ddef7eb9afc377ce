import {
  createCipheriv,
  createPrivateKey,
  createPublicKey,
  createSecretKey,
  diffieHellman,
  hash,
  type KeyObject,
  sign,
  verify,
} from 'node:crypto';
import { concatBytes, fromBase64Url, toBase64Url } from '../encoding/bytes.ts';
import { free } from './free.ts';
import { BLOCK_BYTES, type Curve, type NativeCrypto } from './native.ts';

const ZERO_IV = new Uint8Array(BLOCK_BYTES);

/** The PKCS #8 bytes before a key (RFC 8410), and the keys imported so far: importing costs more than signing. */
const PRIVATE_KEYS: Record<Curve, { prefix: Uint8Array; imported: WeakMap<Uint8Array, KeyObject> }> = {
  Ed25519: { prefix: Buffer.from('302e020100300506032b657004220420', 'hex'), imported: new WeakMap() },
  X25519: { prefix: Buffer.from('302e020100300506032b656e04220420', 'hex'), imported: new WeakMap() },
};

/** A `Buffer` differs from a `Uint8Array` in `slice` and in comparisons, so none leaves this file. */
function plain(buffer: Buffer): Uint8Array<ArrayBuffer> {
  return new Uint8Array(buffer.buffer as ArrayBuffer, buffer.byteOffset, buffer.length);
}

export const native: NativeCrypto = {
  async cbcMac(key) {
    const secret = createSecretKey(key);
    return async (blocks) => {
      const all = plain(createCipheriv(`aes-${key.length * 8}-cbc`, secret, ZERO_IV).update(blocks));
      const last = all.slice(-BLOCK_BYTES);
      free(all);
      return last;
    };
  },

  async ctr(key) {
    const secret = createSecretKey(key);
    return async (counter, data) =>
      plain(createCipheriv(`aes-${key.length * 8}-ctr`, secret, counter).update(data));
  },

  async sha256(data) {
    return plain(hash('sha256', data, 'buffer'));
  },

  async verifier(publicKey) {
    const key = publicKeyOf('Ed25519', publicKey);
    // Waking a thread of the pool would cost as much as the check.
    return async (message, signature) => verify(null, message, key, signature);
  },

  curves: {
    publicKey: (curve, secretKey) =>
      fromBase64Url(createPublicKey(privateKeyOf(curve, secretKey)).export({ format: 'jwk' }).x ?? ''),
    sign: (secretKey, message) => plain(sign(null, message, privateKeyOf('Ed25519', secretKey))),
    verify: (publicKey, message, signature) =>
      verify(null, message, publicKeyOf('Ed25519', publicKey), signature),
    sharedSecret: (secretKey, publicKey) =>
      plain(
        diffieHellman({
          privateKey: privateKeyOf('X25519', secretKey),
          publicKey: publicKeyOf('X25519', publicKey),
        }),
      ),
  },
};

function publicKeyOf(curve: Curve, publicKey: Uint8Array): KeyObject {
  return createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: curve, x: toBase64Url(publicKey) } });
}

function privateKeyOf(curve: Curve, secretKey: Uint8Array): KeyObject {
  const { prefix, imported } = PRIVATE_KEYS[curve];
  let key = imported.get(secretKey);
  if (!key) {
    key = createPrivateKey({
      format: 'der',
      type: 'pkcs8',
      key: Buffer.from(concatBytes(prefix, secretKey).buffer),
    });
    imported.set(secretKey, key);
  }
  return key;
}
