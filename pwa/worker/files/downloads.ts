import type { PeerClient } from '../../../common/client/peer-client.ts';
import type { DownloadOutcome, LeftOut, Ticket, TransferReport } from '../../bridge/messages.ts';
import { stayAlive } from '../platform/stay-alive.ts';
import { Download } from './download.ts';
import { fileHeaders, INERT_HEADERS } from './file-headers.ts';
import type { FileSource } from './file-source.ts';
import { Progress } from './progress.ts';
import { streamOf } from './streams.ts';
import { Zip } from './zip.ts';

/** Saving a larger file would push everything else out of the device's cache. */
const LARGEST_KEPT_BYTES = 32 * 2 ** 20;

type DownloadTicket = Exclude<Ticket, { kind: 'view' }>;

/** A page announces a download with `follow`, and then loads its virtual URL in a hidden frame. */
export class Downloads {
  private readonly running = new Map<string, Download>();

  constructor(
    private readonly client: PeerClient,
    private readonly source: FileSource,
    private readonly announce: (report: TransferReport) => void,
  ) {}

  /** Browsers do not tell a page how a download ended, and Firefox can show a cut one as complete. */
  async follow(id: string, signal: AbortSignal): Promise<DownloadOutcome> {
    const progress = new Progress({ id, state: 'queued', bytes: 0 }, this.announce);
    const download = new Download(this.source, progress);
    this.running.set(id, download);
    signal.addEventListener('abort', () => download.cancel());
    progress.update({ state: 'running' });
    return download.outcome.promise.finally(() => this.running.delete(id));
  }

  setPaused(id: string, paused: boolean): void {
    this.running.get(id)?.setPaused(paused);
  }

  cancelAll(): void {
    for (const download of this.running.values()) download.cancel();
  }

  async respond(ticket: DownloadTicket, event: FetchEvent): Promise<Response> {
    const download = this.running.get(ticket.transfer);
    try {
      if (download) {
        stayAlive(event, download.outcome.promise);
        return await (ticket.kind === 'file' ? this.file(ticket, download) : this.zip(ticket, download));
      }
    } catch (error) {
      download?.outcome.reject(error);
    }
    return new Response(null, { status: 204, headers: INERT_HEADERS }); // The page shows the reason.
  }

  private async file(ticket: Ticket & { kind: 'file' }, download: Download): Promise<Response> {
    const file = await download.open(ticket);
    const { size } = file;
    const headers = fileHeaders(ticket.name);
    headers.set('content-length', String(size));
    download.progress.update({ size });
    const held = await file.held({ start: 0, end: size });
    if (held) download.outcome.resolve({ size, leftOut: [] });
    return new Response(held ?? bodyOf(download, download.read(file, size <= LARGEST_KEPT_BYTES)), {
      headers,
    });
  }

  private async zip(ticket: Ticket & { kind: 'zip' }, download: Download): Promise<Response> {
    const zip = new Zip(ticket.room, download);
    await zip.plan(this.client.drives, ticket.paths);
    download.progress.update({ size: zip.size });
    return new Response(bodyOf(download, zip.pieces(), zip.leftOut), { headers: fileHeaders(ticket.name) });
  }
}

function bodyOf(
  download: Download,
  pieces: AsyncIterable<Uint8Array>,
  leftOut: LeftOut[] = [],
): ReadableStream<Uint8Array> {
  async function* reported(): AsyncIterable<Uint8Array> {
    try {
      for await (const piece of pieces) {
        download.signal.throwIfAborted();
        yield piece;
      }
      download.outcome.resolve({ size: download.progress.bytes, leftOut });
    } catch (error) {
      download.outcome.reject(error);
      download.cancel();
      throw error;
    }
  }
  return streamOf(reported(), () => download.cancel());
}
