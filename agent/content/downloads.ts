import { native } from '#native-crypto';
import { LRUCache } from 'lru-cache';
import type { ContentKeys } from '../../common/content/chunk-cipher.ts';
import { chunkCount } from '../../common/content/layout.ts';
import {
  type Derivation,
  type Head,
  MAX_INLINE_BYTES,
  TICKET_LIFETIME_MS,
  ticketExpired,
  ticketNotice,
} from '../../common/content/messages.ts';
import { randomId } from '../../common/crypto/suite.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Agent } from '../agent.ts';
import type { RoomRequest } from '../gateway/gateway.ts';
import { cacheableKeys, type ContentIdentity, stampOf, transferKeys } from './content-keys.ts';
import type { OpenFile } from '../drive/disk/open-file.ts';

/** A file system may give two changes the same time for this long, so a younger state proves nothing. */
const SETTLE_MS = 2000;
const MAX_DERIVED_BYTES = 32 * 1024 * 1024;
/** For all tickets together. Past it the least recently used go, and their readers ask for new ones. */
const TICKET_MEMORY_BYTES = 2 * MAX_DERIVED_BYTES;
const TICKET_BYTES = 4096;

/** Makes a thumbnail, a text or the like from a file that the reader may read. The file is closed afterwards. */
export type Produce = (
  source: { file: OpenFile; path: string; size?: number },
  request: RoomRequest,
) => Promise<Uint8Array>;

/** What a ticket lets the relay ask for. It holds no file open. */
export interface Offered {
  request: Pick<RoomRequest, 'room' | 'principal' | 'channel'>;
  path: string;
  keys: ContentKeys;
  identity: ContentIdentity;
  /** The content itself, if it is derived. */
  bytes?: Uint8Array;
}

/** The first step of reading: heads, and the tickets that go with them. */
export class Downloads {
  readonly producers = new Map<string, Produce>();
  private readonly tickets = new LRUCache<Id, Offered>({
    maxSize: TICKET_MEMORY_BYTES,
    sizeCalculation: ({ bytes }) => TICKET_BYTES + (bytes?.length ?? 0),
    ttl: TICKET_LIFETIME_MS,
    updateAgeOnGet: true,
    ttlAutopurge: true,
  });

  constructor(private readonly agent: Agent) {}

  async head(path: string, derivation: Derivation | undefined, request: RoomRequest): Promise<Head> {
    const { room, grant, principal, channel } = request;
    const file = await this.agent.drives.view(room, grant).openFile(path);
    try {
      const bytes = derivation && (await this.derive(derivation, { file, path }, request));
      const derived = derivation && bytes && { ...derivation, hash: await native.sha256(bytes) };
      const identity = { room, path: file.path, state: file.state, derived };
      const size = bytes?.length ?? file.size;
      const stamp = stampOf(this.agent.contentSecret, identity);
      const described = { size, version: file.version, modified: file.modified, stamp };
      if (size <= MAX_INLINE_BYTES) return { ...described, content: bytes ?? (await readWhole(file)) };

      const settled = Date.now() - file.changedAt >= SETTLE_MS;
      const cacheable = settled && (!derivation || derivation.kind === 'thumbnail');
      const keys = cacheable
        ? cacheableKeys(this.agent.contentSecret, grant.epoch, identity)
        : transferKeys(grant.epoch, identity);
      const ticket = randomId();
      this.tickets.set(ticket, {
        request: { room, principal, channel },
        path,
        keys: { ...keys, size },
        identity,
        bytes,
      });
      // It precedes the head on the same socket, so the relay has it before the reader can ask.
      this.agent.connection.notify(ticketNotice, {
        channel: channel.id,
        ticket,
        cacheKey: keys.cacheKey,
        size,
        cacheable,
      });
      return { ...described, content: { ...keys, chunks: chunkCount(size), ticket } };
    } finally {
      await file.close();
    }
  }

  offered(ticket: Id): Offered {
    const offered = this.tickets.get(ticket);
    if (!offered || offered.request.channel.closed.aborted) throw ticketExpired();
    return offered;
  }

  clear(): void {
    this.tickets.clear();
  }

  private async derive(
    { kind, size }: Derivation,
    source: { file: OpenFile; path: string },
    request: RoomRequest,
  ): Promise<Uint8Array> {
    const produce = this.producers.get(kind);
    if (!produce) throw new NanoError('unsupported', `That computer cannot make a ${kind} of a file.`);
    const bytes = await produce({ ...source, size }, request);
    await source.file.checkUnchanged();
    if (bytes.length <= MAX_DERIVED_BYTES) return bytes;
    throw new NanoError(
      'limit-exceeded',
      `The ${kind} of this file is over the limit of ${MAX_DERIVED_BYTES} bytes.`,
    );
  }
}

async function readWhole(file: OpenFile): Promise<Uint8Array> {
  const bytes = new Uint8Array(file.size);
  await file.read(bytes, 0);
  return bytes;
}
