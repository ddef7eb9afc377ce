import { BufferPool } from '../bulk/buffer-pool.ts';
import { whileAll } from '../channel/signals.ts';
import type { RelayConnection } from '../connection/relay-connection.ts';
import type { Id } from '../encoding/schemas.ts';
import { cancelled, NanoError } from '../errors.ts';
import { chunkOpener, type ContentKeys } from './chunk-cipher.ts';
import { CHUNK_BYTES, RECORD_OVERHEAD, recordBytes } from './layout.ts';
import { RecordStream } from './record-stream.ts';

/** Chunks between the socket and the reader: one arrives while others are checked. */
const PIPELINE_DEPTH = 3;
/** A response that brings no whole chunk for this long is given up. */
const STALL_MS = 120_000;

const records = new BufferPool(() => new Uint8Array(CHUNK_BYTES + RECORD_OVERHEAD), 4 * PIPELINE_DEPTH);

type Chunk = Uint8Array<ArrayBuffer>;

export interface ChunkSource {
  connection: RelayConnection;
  ticket: Id;
  keys: ContentKeys;
  agentSigningKey: Uint8Array;
  /** Any of them ends the reading. */
  signals: (AbortSignal | undefined)[];
}

/** One attempt at chunks `first` up to `end`. It yields them in order, checked and decrypted. */
export async function* readChunks(
  { connection, ticket, keys, agentSigningKey, signals }: ChunkSource,
  first: number,
  end: number,
): AsyncGenerator<Chunk> {
  const open = await chunkOpener(keys, agentSigningKey);
  const attempt = whileAll(...signals);
  const stream = new RecordStream(connection, ticket, first, end, attempt.signal);
  const pipeline: Promise<Chunk>[] = [];
  let reading = Promise.resolve();
  let next = first;
  let stalled = false;

  function fetchNext(): void {
    const index = next++;
    const chunk = records.use(async (buffer) => {
      const record = buffer.subarray(0, recordBytes(keys.size, index));
      await (reading = reading.then(() => stream.read(record)));
      return open(index, record);
    });
    chunk.catch(() => undefined); // Only the first failure is awaited.
    pipeline.push(chunk);
  }

  function giveUp(): void {
    stalled = true;
    attempt.abort();
  }

  try {
    while (next < Math.min(end, first + PIPELINE_DEPTH)) fetchNext();
    for (let coming = pipeline.shift(); coming; coming = pipeline.shift()) {
      const timer = setTimeout(giveUp, STALL_MS);
      const chunk = await coming.finally(() => clearTimeout(timer));
      if (attempt.signal.aborted) throw cancelled();
      if (next < end) fetchNext();
      yield chunk;
    }
  } catch (error) {
    attempt.abort();
    throw stalled ? new NanoError('timeout', 'The file stopped arriving.') : error;
  } finally {
    // Aborting a response that is complete could cost its connection.
    if (pipeline.length > 0) attempt.abort();
    attempt.release();
  }
}
