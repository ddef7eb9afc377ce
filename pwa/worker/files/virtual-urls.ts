import { LRUCache } from 'lru-cache';
import { isOutOfReach } from '../../../common/async/retry.ts';
import { hasCode, NanoError } from '../../../common/errors.ts';
import type { Ticket } from '../../bridge/messages.ts';
import type { Hosts } from '../hosts.ts';
import { forPage, pages, send, worker } from '../platform/global-scope.ts';
import { INERT_HEADERS } from './file-headers.ts';
import { changedMeanwhile, type OpenFile } from './file-source.ts';
import { parseRange } from './range.ts';
import { SharedReads } from './shared-reads.ts';
import { viewResponse } from './view-response.ts';

const PAGE_ANSWER_MS = 20_000;
const KEPT_OPEN_MS = 5 * 60_000;
const TICKETS_REMEMBERED = 1024;

/** Turns requests for virtual URLs into reads of a drive. None of them changes anything there. */
export class VirtualUrls {
  /** The stamp that each URL last served, so that a player's later ranges never come from another. */
  private readonly served = new LRUCache<string, string>({ max: TICKETS_REMEMBERED });
  /** Files that are being read in ranges stay open, which saves each seek a round trip. */
  private readonly playing = new LRUCache<string, { file: OpenFile; reads: SharedReads }>({
    max: 8,
    ttl: KEPT_OPEN_MS,
    ttlAutopurge: true,
  });

  constructor(private readonly hosts: Hosts) {}

  async respond(event: FetchEvent, id: string): Promise<Response> {
    try {
      const ticket = await askForTicket(event.clientId, id);
      const host = await this.hosts.get(ticket.scope);
      if (ticket.kind !== 'view') return await host.downloads.respond(ticket, event);

      const range = event.request.headers.get('range');
      const playing = isContinuation(range) ? this.playing.get(id) : undefined;
      const file = await (playing?.file.again() ?? host.source.open(ticket));
      const stamp = this.served.get(id);
      const isSame = stamp ? stamp === file.stamp : (ticket.version ?? file.version) === file.version;
      if (isContinuation(range) && !isSame) throw changedMeanwhile(file.path);
      this.served.set(id, file.stamp);
      const reads = playing?.reads ?? new SharedReads();
      if (range) this.playing.set(id, { file, reads });
      return await viewResponse(event.request, file, reads);
    } catch (error) {
      const headers = { ...INERT_HEADERS, 'content-type': 'application/json' };
      return new Response(JSON.stringify(forPage(error)), { status: statusOf(error), headers });
    }
  }
}

function isContinuation(header: string | null): boolean {
  const range = parseRange(header, Infinity);
  return typeof range === 'object' ? range.start > 0 : range !== undefined;
}

/** A download's frame and a new tab have no page of their own yet, so then every page is asked. */
async function askForTicket(pageId: string, id: string): Promise<Ticket> {
  const ask = (page: Client | undefined): Promise<Ticket> =>
    new Promise((resolve, reject) => {
      if (!page) return reject();
      const { port1, port2 } = new MessageChannel();
      const timer = setTimeout(reject, PAGE_ANSWER_MS);
      port1.onmessage = ({ data }: MessageEvent<Ticket | undefined>) => {
        clearTimeout(timer);
        port1.close();
        if (data) resolve(data);
        else reject();
      };
      send(page, { type: 'ticket', id }, [port2]);
    });
  const askAll = async (): Promise<Ticket> => Promise.any((await pages()).map(ask));
  const asker = pageId ? await worker.clients.get(pageId) : undefined;
  return ask(asker?.type === 'window' ? asker : undefined)
    .catch(askAll)
    .catch(() =>
      Promise.reject(new NanoError('not-found', 'This address worked only in the tab that made it.')),
    );
}

function statusOf(error: unknown): number {
  if (isOutOfReach(error)) return 503;
  if (hasCode(error, 'not-found', 'not-a-file')) return 404;
  if (hasCode(error, 'not-permitted', 'not-signed-in', 'revoked', 'expired')) return 403;
  if (hasCode(error, 'stale')) return 409;
  return hasCode(error, 'unsupported') ? 415 : 500;
}
