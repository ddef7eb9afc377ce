import { isDeepStrictEqual } from 'node:util';
import { BufferPool } from '../../common/bulk/buffer-pool.ts';
import { Budget } from '../../common/channel/budget.ts';
import { whileAll } from '../../common/channel/signals.ts';
import {
  CHUNK_BYTES,
  chunkCount,
  MAX_RUN_BYTES,
  plainBytes,
  recordBytes,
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

/** Runs being read, sealed or sent at once, over all readers. It bounds the agent's memory. */
const RUNS_IN_FLIGHT = 8;

function sharedBuffers(): BufferPool {
  return new BufferPool(() => new Uint8Array(new SharedArrayBuffer(MAX_RUN_BYTES)), RUNS_IN_FLIGHT);
}

/** The second step of reading: sends the relay the chunks that it lacks. */
export class Supplier {
  readonly sealers: Sealers;
  private readonly files: OpenFiles;
  private readonly runs = new Budget(RUNS_IN_FLIGHT);
  // Two pools, because a relay can answer early and go on reading: plaintext never lies in a buffer that was sent.
  private readonly plaintexts = sharedBuffers();
  private readonly bodies = sharedBuffers();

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
    const { signal, release } = whileAll(cancel, offered.request.channel.closed);
    const send = async (buffer: Uint8Array): Promise<void> => {
      const target = buffer.subarray(0, recordBytes(keys.size, first, count));
      await this.plaintexts.use(async (scratch) => {
        const plaintext = scratch.subarray(0, plainBytes(keys.size, first, count));
        await this.read(offered, plaintext, first * CHUNK_BYTES);
        await this.sealers.seal({ keys, first, plaintext, target });
      });
      await postRun(this.agent.connection, `${DELIVERIES_PATH}/${delivery}`, target, signal);
    };
    await this.runs.run(1, () => this.bodies.use(send), signal).finally(release);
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
