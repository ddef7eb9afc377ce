// The postings of one key are numbers in unsigned LEB128. For each document: the gap from the slot before it,
// how often the key occurs, how many bytes its positions take, and the gaps between those positions.

/** Writes postings in order of slot. `finish` hands them over and starts anew. */
export class PostingWriter {
  private bytes = new Uint8Array(1024);
  private length = 0;
  private slot = 0;

  add(slot: number, count: number, positions: readonly number[] = []): void {
    let size = 0;
    let last = 0;
    for (const position of positions) {
      size += sizeOf(position - last);
      last = position;
    }
    this.begin(slot, count, size);
    last = 0;
    for (const position of positions) {
      this.number(position - last);
      last = position;
    }
  }

  /** The reader's present posting, under another slot. */
  copy(slot: number, from: PostingReader): void {
    this.begin(slot, from.count, from.end - from.start);
    for (let at = from.start; at < from.end; at++) this.bytes[this.length++] = from.bytes[at] ?? 0;
  }

  finish(): Uint8Array {
    const postings = this.bytes.slice(0, this.length);
    this.length = this.slot = 0;
    return postings;
  }

  private begin(slot: number, count: number, size: number): void {
    const needed = this.length + size + 3 * sizeOf(2 ** 32 - 1);
    if (needed > this.bytes.length) {
      const larger = new Uint8Array(2 * needed);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.number(slot - this.slot);
    this.number(count);
    this.number(size);
    this.slot = slot;
  }

  private number(value: number): void {
    for (; value > 127; value >>>= 7) this.bytes[this.length++] = value | 128;
    this.bytes[this.length++] = value;
  }
}

export class PostingReader {
  slot = 0;
  count = 0;
  /** Where the present posting's positions lie in `bytes`. */
  start = 0;
  end = 0;
  private at = 0;

  constructor(readonly bytes: Uint8Array) {}

  /** Moves to the next posting, if there is one. */
  next(): boolean {
    if (this.end >= this.bytes.length) return false;
    this.at = this.end;
    this.slot += this.number();
    this.count = this.number();
    const size = this.number();
    this.start = this.at;
    this.end = this.start + size;
    return true;
  }

  /** Moves on to the first posting at or after `slot`, if there is one. */
  seek(slot: number): boolean {
    while (this.end === 0 || this.slot < slot) if (!this.next()) return false;
    return true;
  }

  positions(): number[] {
    const positions: number[] = [];
    this.at = this.start;
    for (let position = 0; this.at < this.end;) positions.push((position += this.number()));
    return positions;
  }

  private number(): number {
    for (let value = 0, shift = 0; ; shift += 7) {
      const byte = this.bytes[this.at++] ?? 0;
      value |= (byte & 127) << shift;
      if (byte < 128) return value;
    }
  }
}

function sizeOf(value: number): number {
  return Math.max(1, Math.ceil((32 - Math.clz32(value)) / 7));
}
