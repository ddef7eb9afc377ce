import type { Readable } from 'node:stream';

// What goes through the pipes of Tika and of Nano's own extractor. TikaLauncher.java describes it.

export type Outcome = 'read' | 'protected' | 'damaged' | 'unsupported' | 'too-large' | 'too-slow';

/** A document's text. With an outcome other than `read` it may be a part, or empty. */
export interface Extraction {
  outcome: Outcome;
  text: string;
}

export function number(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

export function block(content: string | Uint8Array): Buffer {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  return Buffer.concat([number(bytes.length), bytes]);
}

/** Reads numbers and blocks. It throws once the stream has ended. */
export class BlockReader {
  private readonly chunks: AsyncIterator<Buffer>;
  private rest: Buffer = Buffer.alloc(0);

  constructor(stream: Readable) {
    this.chunks = stream[Symbol.asyncIterator]();
  }

  async number(): Promise<number> {
    return (await this.take(4)).readUInt32BE();
  }

  async block(): Promise<Buffer> {
    return this.take(await this.number());
  }

  private async take(length: number): Promise<Buffer> {
    const pieces = [this.rest];
    for (let size = this.rest.length; size < length;) {
      const { done, value } = await this.chunks.next();
      if (done) throw new Error('The pipe has closed.');
      pieces.push(value);
      size += value.length;
    }
    const bytes = pieces.length === 1 ? this.rest : Buffer.concat(pieces);
    this.rest = bytes.subarray(length);
    return bytes.subarray(0, length);
  }
}
