import { native } from '#native-crypto';
import { nonceOf } from '../bulk/nonce.ts';
import { Siv, TAG_BYTES } from '../bulk/siv.ts';
import { hash, labelled } from '../crypto/suite.ts';
import { CHUNK_BYTES, split } from './layout.ts';

const SEALED_CHUNK_BYTES = TAG_BYTES + CHUNK_BYTES;

/** Seals and opens the runs of one upload. Each chunk is `tag | ciphertext`, bound to its index. */
export class UploadCipher {
  private constructor(
    private readonly siv: Siv,
    private readonly associated: Uint8Array,
  ) {}

  static async create(key: Uint8Array, size: number): Promise<UploadCipher> {
    return new UploadCipher(await Siv.create(key), labelled('content/upload-chunk', size));
  }

  /** Resolves to the part of `target` that it filled. */
  async seal(first: number, plaintext: Uint8Array, target: Uint8Array): Promise<Uint8Array> {
    const chunks = split(plaintext, CHUNK_BYTES);
    await Promise.all(
      chunks.map((chunk, offset) =>
        this.siv.seal(
          [this.associated, nonceOf(first + offset)],
          chunk,
          target.subarray(offset * SEALED_CHUNK_BYTES),
        ),
      ),
    );
    return target.subarray(0, plaintext.length + chunks.length * TAG_BYTES);
  }

  open(first: number, sealed: Uint8Array): Promise<Uint8Array[]> {
    return Promise.all(
      split(sealed, SEALED_CHUNK_BYTES).map((chunk, offset) =>
        this.siv.open([this.associated, nonceOf(first + offset)], chunk),
      ),
    );
  }
}

/** A chain over the hashes of an upload's chunks. It can be saved after any chunk, and added to in any order. */
export class UploadDigest {
  private readonly ahead = new Map<number, Uint8Array>();

  constructor(
    /** How many chunks, from the start and without a gap, `value` covers. */
    public chunks = 0,
    public value: Uint8Array = hash('content/upload-digest', null),
  ) {}

  has(index: number): boolean {
    return index < this.chunks || this.ahead.has(index);
  }

  async add(index: number, chunk: Uint8Array): Promise<void> {
    if (this.has(index)) return;
    const chunkHash = await native.sha256(chunk);
    if (this.has(index)) return;
    this.ahead.set(index, chunkHash);
    for (let next; (next = this.ahead.get(this.chunks)); this.ahead.delete(this.chunks++)) {
      this.value = hash('content/upload-digest', [this.value, next]);
    }
  }
}
