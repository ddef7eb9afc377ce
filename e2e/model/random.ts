import { createCipheriv, createHash } from 'node:crypto';

/** An endless stream of bytes that depends on `seed` alone. */
export function seededBytes(seed: string) {
  const cipher = createCipheriv('aes-256-ctr', createHash('sha256').update(seed).digest(), Buffer.alloc(16));
  return (length: number) => cipher.update(Buffer.alloc(length));
}

export class Random {
  private readonly bytes;

  constructor(seed: string) {
    this.bytes = seededBytes(seed);
  }

  below(limit: number) {
    return this.bytes(4).readUInt32BE() % limit;
  }

  pick<T>(choices: Iterable<T>): T | undefined {
    const all = [...choices];
    return all[this.below(all.length || 1)];
  }
}
