import { sleep } from '../../async/sleep.ts';
import { BOX_OVERHEAD, sealTo } from '../../crypto/box.ts';
import { seal } from '../../crypto/envelope.ts';
import { type Bundle, idOf } from '../../crypto/identity.ts';
import { SECRET_BYTES } from '../../crypto/suite.ts';
import { concatBytes } from '../../encoding/bytes.ts';
import { hasCode } from '../../errors.ts';
import type { Boxes } from '../graph/changes.ts';
import { commitmentTo } from './keyring.ts';

/** Other work gets a turn after this many. */
const BOXES_PER_TURN = 64;
const LABEL = 'room/epoch-key';

type Sealer = (recipient: Uint8Array) => Promise<Uint8Array>;

/** An epoch's key, in a box for each holder. */
export async function sealToEach(holders: Bundle[], key: Uint8Array): Promise<Boxes> {
  const commitment = commitmentTo(key);
  const inScript: Sealer = async (recipient) => sealToOne(recipient, commitment, key);
  // Chromium before 133 and Safari before 17 have no X25519.
  const natively = await nativeSealer(commitment, key).catch(() => inScript);
  const boxes: Boxes = [];
  for (let start = 0; start < holders.length; start += BOXES_PER_TURN) {
    if (start > 0) await sleep(0);
    const sealing = holders
      .slice(start, start + BOXES_PER_TURN)
      .map(async (bundle): Promise<Boxes[number]> => {
        return [idOf(bundle), await natively(bundle.boxKey).catch(() => inScript(bundle.boxKey))];
      });
    boxes.push(...(await Promise.all(sealing)));
  }
  return boxes;
}

/** Makes the boxes of `sealTo` with the platform's X25519. One ephemeral key serves all, as each secret names its recipient. */
async function nativeSealer(commitment: Uint8Array, key: Uint8Array): Promise<Sealer> {
  const { subtle } = crypto;
  const pair = (await subtle.generateKey('X25519', false, ['deriveBits'])) as CryptoKeyPair;
  const ephemeral = new Uint8Array(await subtle.exportKey('raw', pair.publicKey));
  return async (recipient) => {
    const theirs = await subtle.importKey('raw', recipient.slice(), 'X25519', false, []);
    const shared = new Uint8Array(
      await subtle.deriveBits({ name: 'X25519', public: theirs }, pair.privateKey, 8 * SECRET_BYTES),
    );
    if (shared.every((byte) => byte === 0)) return sealToOne(recipient, commitment, key);
    return concatBytes(ephemeral, seal(concatBytes(shared, ephemeral, recipient), LABEL, commitment, key));
  };
}

/** Someone who signed an unusable key for themselves gets a box of zeros, and so holds up nobody else. */
function sealToOne(recipient: Uint8Array, commitment: Uint8Array, key: Uint8Array): Uint8Array {
  try {
    return sealTo(recipient, LABEL, commitment, key);
  } catch (error) {
    if (hasCode(error, 'forged')) return new Uint8Array(BOX_OVERHEAD + key.length);
    throw error;
  }
}
