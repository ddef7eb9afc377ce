import { isDeepStrictEqual } from 'node:util';
import { BufferPool } from '../../common/bulk/buffer-pool.ts';
import { Budget } from '../../common/channel/budget.ts';
import { whileAll } from '../../common/channel/signals.ts';
import {
  CHUNK_BYTES,
  chunkCount,
  LONG_RUN_CHUNKS,
  plainBytes,
  RECORD_OVERHEAD,
  recordBytes,
  RUN_CHUNKS,
} from '../../common/content/layout.ts';
import { DELIVERIES_PATH, type supplyCall, ticketExpired } from '../../common/content/messages.ts';
import { postRun } from '../../common/content/post.ts';
import { NanoError } from '../../common/errors.ts';
import type { ParamsOf } from '../../common/rpc/call.ts';
import type { Agent } from '../agent.ts';
import type { OpenFile } from '../drive/disk/open-file.ts';
import type { Downloads, Offered } from './downloads.ts';
import { OpenFiles } from './open-files.ts';
import { Sealers } from './sealers.ts';

/** Chunks being read, sealed or sent at once. It bounds the agent's memory, and one reader leaves room for others. */
const CHUNKS_IN_FLIGHT = 4 * LONG_RUN_CHUNKS;

/** Two pools, because a relay can answer early and go on reading: plaintext never lies in a buffer that was sent. */
interface RunBuffers {
  chunks: number;
  plaintexts: BufferPool;
  bodies: BufferPool;
}

function runBuffers(chunks: number): RunBuffers {
  const [bytes, most] = [chunks * (CHUNK_BYTES + RECORD_OVERHEAD), CHUNKS_IN_FLIGHT / chunks];
  return {
    chunks,
    plaintexts: new BufferPool(() => new Uint8Array(new SharedArrayBuffer(bytes)), most),
    bodies: new BufferPool(() => new Uint8Array(bytes), most),
  };
}

/** The second step of reading: sends the relay the chunks that it lacks. */
export class Supplier {
  readonly sealers: Sealers;
  private readonly files: OpenFiles;
  private readonly runs = new Budget(CHUNKS_IN_FLIGHT);
  private readonly short = runBuffers(RUN_CHUNKS);
  private readonly long = runBuffers(LONG_RUN_CHUNKS);

  constructor(
    private readonly agent: Agent,
    private readonly downloads: Downloads,
  ) {
    this.sealers = new Sealers(agent);
    this.files = new OpenFiles(agent.report);
  }

  async supply(
    { ticket, delivery, first, count }: ParamsOf<typeof supplyCall>,
    cancel: AbortSignal,
  ): Promise<void> {
    const offered = this.downloads.offered(ticket);
    const { keys } = offered;
    if (first + count > chunkCount(keys.size))
      throw new NanoError('malformed', 'The file has no such chunks.');
    const { chunks, plaintexts, bodies } = count > RUN_CHUNKS ? this.long : this.short;
    const { signal, release } = whileAll(cancel, offered.request.channel.closed);
    const send = async (buffer: Uint8Array): Promise<void> => {
      const target = buffer.subarray(0, recordBytes(keys.size, first, count));
      await plaintexts.use(async (scratch) => {
        const plaintext = scratch.subarray(0, plainBytes(keys.size, first, count));
        await this.read(offered, plaintext, first * CHUNK_BYTES);
        await this.sealers.seal({ keys, first, plaintext, target });
      });
      await postRun(this.agent.connection, `${DELIVERIES_PATH}/${delivery}`, target, signal);
    };
    await this.runs.run(chunks, () => bodies.use(send), signal).finally(release);
  }

  /** Rights and the file's state are checked again for every run. */
  private async read(offered: Offered, target: Uint8Array, position: number): Promise<void> {
    const { request, path, identity, bytes } = offered;
    const grant = await this.agent.gateway.reauthorize(request, 'read');
    if (bytes) return target.set(bytes.subarray(position, position + target.length));
    const open = async (): Promise<OpenFile> => {
      const file = await this.agent.drives.view(request.room, grant).openFile(path);
      if (file.path === identity.path && isDeepStrictEqual(file.state, identity.state)) return file;
      await file.close();
      throw ticketExpired();
    };
    await this.files.read(offered, open, target, position);
  }
}
