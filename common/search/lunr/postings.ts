// The postings of one key are numbers in unsigned LEB128. For each document: the gap from the slot before it,
// how often the key occurs, how many bytes its positions take, and the gaps between those positions.

/** The postings of many keys share a buffer of this size, since most take a few bytes. */
const BUFFER_BYTES = 64 * 1024;
/** The most that the three numbers before the positions take. */
const HEAD_BYTES = 15;

/** Writes one key's postings in order of slot. `finish` hands them over, and starts the next key's. */
export class PostingWriter {
  private bytes = new Uint8Array(0);
  private start = 0;
  private length = 0;
  private slot = 0;

  /** Without positions. */
  count(slot: number, count: number): void {
    this.begin(slot, count, 0);
  }

  /** The positions are `places` from `from` up to `to`, each less `origin`. */
  positions(slot: number, places: readonly number[], from: number, to: number, origin: number): void {
    let size = 0;
    for (let at = from, last = origin; at < to; last = places[at++] ?? 0)
      size += sizeOf((places[at] ?? 0) - last);
    this.begin(slot, to - from, size);
    for (let at = from, last = origin; at < to; last = places[at++] ?? 0)
      this.number((places[at] ?? 0) - last);
  }

  /** The reader's present posting, under another slot. */
  copy(slot: number, from: PostingReader): void {
    this.begin(slot, from.count, from.end - from.start);
    for (let at = from.start; at < from.end; at++) this.bytes[this.length++] = from.bytes[at] ?? 0;
  }

  finish(): Uint8Array {
    const postings = this.bytes.subarray(this.start, this.length);
    this.start = this.length;
    this.slot = 0;
    return postings;
  }

  private begin(slot: number, count: number, size: number): void {
    if (this.length + HEAD_BYTES + size > this.bytes.length) {
      const unfinished = this.bytes.subarray(this.start, this.length);
      this.bytes = new Uint8Array(Math.max(BUFFER_BYTES, 2 * (unfinished.length + HEAD_BYTES + size)));
      this.bytes.set(unfinished);
      this.start = 0;
      this.length = unfinished.length;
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

/** The postings of two keys, as those of one. */
export function united(one: Uint8Array, other: Uint8Array): Uint8Array {
  if (one.length === 0 || other.length === 0) return one.length === 0 ? other : one;
  const writer = new PostingWriter();
  const [left, right] = [new PostingReader(one), new PostingReader(other)];
  let [hasLeft, hasRight] = [left.next(), right.next()];
  while (hasLeft || hasRight) {
    const takesLeft = hasLeft && (!hasRight || left.slot <= right.slot);
    const takesRight = hasRight && (!hasLeft || right.slot <= left.slot);
    const taken = takesLeft ? left : right;
    if (takesLeft && takesRight) writeSum(writer, left, right);
    else writer.copy(taken.slot, taken);
    if (takesLeft) hasLeft = left.next();
    if (takesRight) hasRight = right.next();
  }
  return writer.finish();
}

/** Both readers are at one document. */
function writeSum(writer: PostingWriter, left: PostingReader, right: PostingReader): void {
  if (left.start === left.end || right.start === right.end)
    return writer.count(left.slot, left.count + right.count);
  const positions = left
    .positions()
    .concat(right.positions())
    .sort((one, other) => one - other);
  writer.positions(left.slot, positions, 0, positions.length, 0);
}

function sizeOf(value: number): number {
  return Math.max(1, Math.ceil((32 - Math.clz32(value)) / 7));
}
