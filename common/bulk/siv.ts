import { native } from '#native-crypto';
import { cmac } from '@noble/ciphers/aes.js';
import { equalBytes } from '../encoding/bytes.ts';
import { NanoError } from '../errors.ts';
import { free } from './free.ts';
import { BLOCK_BYTES, type NativeCrypto } from './native.ts';

export const TAG_BYTES = 16;

/** Below this, a call into native code costs more than it saves. */
const NATIVE_FROM_BYTES = 256;

type CbcMac = Awaited<ReturnType<NativeCrypto['cbcMac']>>;
type Ctr = Awaited<ReturnType<NativeCrypto['ctr']>>;

/** AES-SIV (RFC 5297), composed from the platform's CBC and CTR. Output is `tag | ciphertext`. */
export class Siv {
  private readonly start: Uint8Array;

  private constructor(
    private readonly macKey: Uint8Array,
    private readonly cbcMac: CbcMac,
    private readonly ctr: Ctr,
  ) {
    this.start = cmac(new Uint8Array(BLOCK_BYTES), macKey);
  }

  static async create(key: Uint8Array): Promise<Siv> {
    const macKey = key.slice(0, key.length / 2);
    const [cbcMac, ctr] = await Promise.all([native.cbcMac(macKey), native.ctr(key.slice(macKey.length))]);
    return new Siv(macKey, cbcMac, ctr);
  }

  async seal(
    associated: Uint8Array[],
    plaintext: Uint8Array,
    target: Uint8Array = new Uint8Array(TAG_BYTES + plaintext.length),
  ): Promise<Uint8Array> {
    const tag = await this.s2v(associated, plaintext);
    const ciphertext = await this.ctr(counterOf(tag), plaintext);
    target.set(tag);
    target.set(ciphertext, TAG_BYTES);
    free(ciphertext);
    return target;
  }

  async open(associated: Uint8Array[], sealed: Uint8Array): Promise<Uint8Array> {
    if (sealed.length >= TAG_BYTES) {
      const plaintext = await this.openUnchecked(sealed);
      if (equalBytes(await this.s2v(associated, plaintext), sealed.subarray(0, TAG_BYTES))) return plaintext;
    }
    throw new NanoError('forged', 'A message was altered on its way, or was meant for someone else.');
  }

  /** Skips the second pass. Only for bytes that a signature vouches for. */
  openUnchecked(sealed: Uint8Array): Promise<Uint8Array<ArrayBuffer>> {
    return this.ctr(counterOf(sealed.subarray(0, TAG_BYTES)), sealed.subarray(TAG_BYTES));
  }

  /** RFC 5297 section 2.4. */
  private async s2v(associated: Uint8Array[], plaintext: Uint8Array): Promise<Uint8Array> {
    let digest = this.start;
    for (const item of associated) digest = xorInto(double(digest), cmac(item, this.macKey));
    if (plaintext.length < BLOCK_BYTES) {
      const padded = new Uint8Array(BLOCK_BYTES);
      padded.set(plaintext);
      padded[plaintext.length] = 0x80;
      return cmac(xorInto(padded, double(digest)), this.macKey);
    }
    // CMAC is plain CBC up to its last block. So native code takes all but the end, which S2V alters,
    // and the chaining value enters the first block of that end. The bulk is never copied.
    const bulkBytes =
      plaintext.length < NATIVE_FROM_BYTES
        ? 0
        : (Math.floor(plaintext.length / BLOCK_BYTES) - 1) * BLOCK_BYTES;
    const end = new Uint8Array(plaintext.subarray(bulkBytes));
    if (bulkBytes > 0) xorInto(end, await this.cbcMac(plaintext.subarray(0, bulkBytes)));
    xorInto(end.subarray(-BLOCK_BYTES), digest);
    return cmac(end, this.macKey);
  }
}

/** RFC 5297 section 2.5 clears two bits, so that the counter never carries beyond 64 bits. */
function counterOf(tag: Uint8Array): Uint8Array {
  return tag.map((byte, index) => (index === 8 || index === 12 ? byte & 0x7f : byte));
}

function xorInto(target: Uint8Array, block: Uint8Array): Uint8Array {
  block.forEach((byte, index) => (target[index] = (target[index] ?? 0) ^ byte));
  return target;
}

/** Multiplies by x in GF(2^128), without branching on the secret. */
function double(block: Uint8Array): Uint8Array {
  const reduction = -((block[0] ?? 0) >> 7) & 0x87;
  return block.map((byte, index) =>
    index === BLOCK_BYTES - 1 ? (byte << 1) ^ reduction : (byte << 1) | ((block[index + 1] ?? 0) >> 7),
  );
}
