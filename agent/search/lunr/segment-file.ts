import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { NanoError } from '../../../common/errors.ts';
import {
  countLeading,
  type DocumentTable,
  type Segment,
  type SegmentContent,
  type SegmentEntry,
} from '../../../common/search/lunr/segment.ts';

// A file is blocks of entries, a block with the directory, and that block's length in four bytes. A block is
// the CRC-32 of its rest, the length of its header, the header as JSON, and the postings that it lists.

const BLOCK_BYTES = 4096;
const WRITE_BYTES = 256 * 1024;

type BlockHeader = [keys: string[], sizes: number[]];

/** The only part of a segment that stays in memory. */
interface Directory extends DocumentTable {
  firstKeys: string[];
  /** Of each block, and of the end of the last. */
  offsets: number[];
}

/** A segment on disk. A search reads only the blocks that hold its words. */
export class SegmentFile implements Segment {
  readonly ids: number[];
  readonly lengths: DocumentTable['lengths'];
  readonly size: number;
  private readonly descriptor: number;
  private readonly directory: Directory;

  /** Throws `corrupt`, here or in any later read, if the file is damaged. */
  constructor(readonly file: string) {
    this.descriptor = openSync(file, 'r');
    try {
      this.size = fstatSync(this.descriptor).size;
      const end = this.size - 4;
      [this.directory] = this.readBlock<Directory>(end - this.read(end, this.size).readUInt32BE(), end);
      ({ ids: this.ids, lengths: this.lengths } = this.directory);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  *entries(from: string): Generator<SegmentEntry> {
    const { firstKeys, offsets } = this.directory;
    const first = Math.max(0, countLeading(firstKeys, (key) => key <= from) - 1);
    for (let block = first; block < firstKeys.length; block++) {
      const [[keys, sizes], postings] = this.readBlock<BlockHeader>(
        offsets[block] ?? 0,
        offsets[block + 1] ?? 0,
      );
      let end = 0;
      for (const [at, key] of keys.entries()) {
        const start = end;
        end += sizes[at] ?? 0;
        if (key >= from)
          yield [key, new Uint8Array(postings.buffer, postings.byteOffset + start, end - start)];
      }
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private readBlock<Header>(start: number, end: number): [Header, Buffer] {
    const block = this.read(start, end);
    if (block.length < 8 || crc32(block.subarray(4)) !== block.readUInt32BE()) throw this.damaged();
    const headerEnd = 8 + block.readUInt32BE(4);
    return [JSON.parse(block.toString('utf8', 8, headerEnd)), block.subarray(headerEnd)];
  }

  private read(start: number, end: number): Buffer {
    if (start < 0) throw this.damaged();
    const bytes = Buffer.allocUnsafe(end - start);
    if (readSync(this.descriptor, bytes, 0, bytes.length, start) < bytes.length) throw this.damaged();
    return bytes;
  }

  private damaged(): NanoError {
    return new NanoError(
      'corrupt',
      'The search index was damaged, and is being built again. Try again soon.',
    );
  }
}

/** It writes a little at a time, so that searches are answered meanwhile. */
export async function writeSegment(file: string, { table, entries }: SegmentContent): Promise<void> {
  const directory: Directory = { ...table, firstKeys: [], offsets: [0] };
  const handle = await open(file, 'w');
  try {
    let [offset, written] = [0, 0];
    const unwritten: Buffer[] = [];
    for (const run of runsOf(entries)) {
      const header: BlockHeader = [run.map(([key]) => key), run.map(([, postings]) => postings.length)];
      const block = blockOf(
        header,
        run.map(([, postings]) => postings),
      );
      directory.firstKeys.push(header[0][0] ?? '');
      directory.offsets.push((offset += block.length));
      unwritten.push(block);
      if (offset - written < WRITE_BYTES) continue;
      await handle.writeFile(Buffer.concat(unwritten.splice(0)));
      written = offset;
    }
    const last = blockOf(directory, []);
    await handle.writeFile(Buffer.concat([...unwritten, last, uint32(last.length)]));
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** The entries of each block. A large entry gets one to itself, so that its neighbours are quick to read. */
function* runsOf(entries: Iterable<SegmentEntry>): Generator<SegmentEntry[]> {
  let run: SegmentEntry[] = [];
  let size = 0;
  for (const entry of entries) {
    const added = entry[0].length + entry[1].length;
    if (run.length > 0 && size + added > BLOCK_BYTES) {
      yield run;
      [run, size] = [[], 0];
    }
    run.push(entry);
    size += added;
  }
  if (run.length > 0) yield run;
}

function blockOf(header: BlockHeader | Directory, postings: Uint8Array[]): Buffer {
  const json = Buffer.from(JSON.stringify(header));
  const block = Buffer.allocUnsafe(postings.reduce((sum, { length }) => sum + length, 8 + json.length));
  let end = block.writeUInt32BE(json.length, 4);
  for (const piece of [json, ...postings]) {
    block.set(piece, end);
    end += piece.length;
  }
  block.writeUInt32BE(crc32(block.subarray(4)));
  return block;
}

function uint32(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeUInt32BE(value);
  return bytes;
}
