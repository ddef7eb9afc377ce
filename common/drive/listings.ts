import pLimit from 'p-limit';
import { isOutOfReach, retry } from '../async/retry.ts';
import type { PeerClient, Session } from '../client/peer-client.ts';
import { hasCode, NanoError, toPlainError } from '../errors.ts';
import type { Entry, Listing, Order } from './entry.ts';
import { ListingCache } from './listing-cache.ts';
import { fromRow, listFolder, PAGE_ENTRIES, statEntry } from './messages.ts';

const FIRST_ROWS = 200;
const PAGES_IN_FLIGHT = 8;

interface Query {
  room: string;
  path: string;
  order: Order;
  signal?: AbortSignal;
}

/** Fetches folders page by page, and keeps them for when the drive is out of reach. */
export class Listings {
  readonly cache: ListingCache;

  constructor(private readonly client: PeerClient) {
    this.cache = new ListingCache(client.cache);
  }

  async firstRows({ room, path, order, signal }: Query): Promise<Listing> {
    const params = { path, order, limit: FIRST_ROWS };
    const { rows, total } = await this.client.channels.request(room, listFolder, params, { signal });
    return { entries: rows.map(fromRow), total, fetched: Date.now() };
  }

  /** The agent keeps a snapshot for a limited time, and not across a restart: `stale` means start over. */
  whole(query: Query): Promise<Listing> {
    const shouldRetry = (error: unknown): boolean => hasCode(error, 'stale');
    return retry(() => this.fetchAndSave(query), { attempts: 3, shouldRetry, signal: query.signal });
  }

  /** A damaged cache is as good as none. */
  async saved({ room, path, order }: Query, snapshot?: string): Promise<Listing | undefined> {
    return this.cache.get(room, path, order, snapshot).catch(() => undefined);
  }

  async stat(room: string, path: string, signal?: AbortSignal): Promise<Entry> {
    const { session, channels } = this.client;
    try {
      const { row } = await channels.request(room, statEntry, { path }, { signal });
      await this.save(session, () => this.cache.putEntry(room, path, row));
      return fromRow(row);
    } catch (error) {
      if (hasCode(error, 'not-found')) await this.save(session, () => this.cache.forgetEntry(room, path));
      const entry = isOutOfReach(error) && (await this.cache.entry(room, path).catch(() => undefined));
      if (!entry) throw error;
      return entry;
    }
  }

  /** What to answer instead of `error`: the saved listing, if the drive is merely out of reach. */
  async fallBack(query: Query, error: unknown): Promise<Listing> {
    if (hasCode(error, 'not-found')) await this.cache.forget(query.room, query.path);
    if (hasCode(error, 'not-permitted', 'revoked', 'no-drive')) await this.cache.forget(query.room, '');
    const listing = isOutOfReach(error) && (await this.saved(query));
    if (!listing) throw error;
    return { ...listing, offline: toPlainError(error) };
  }

  private async fetchAndSave(query: Query): Promise<Listing> {
    const { room, path, order, signal } = query;
    const { session, channels } = this.client;
    const first = await channels.request(room, listFolder, { path, order, limit: PAGE_ENTRIES }, { signal });
    const { snapshot, total } = first;
    const fetched = Date.now();
    const known = total > PAGE_ENTRIES ? await this.saved(query, snapshot) : undefined;
    const entries = known?.entries ?? first.rows.map(fromRow).concat(await this.rest(query, snapshot, total));
    if (entries.length !== total) throw new NanoError('malformed', 'The list of files arrived incomplete.');
    await this.save(session, () =>
      this.cache.put(room, path, { snapshot, fetched }, known ? undefined : { entries, order }),
    );
    return { entries, total, fetched };
  }

  /** After a sign-out nothing may reach the cache, and a full one must not fail the request. */
  private async save(session: Session | undefined, write: () => Promise<void>): Promise<void> {
    if (this.client.session === session) await write().catch(this.client.platform.report);
  }

  private async rest(
    { room, path, order, signal }: Query,
    snapshot: string,
    total: number,
  ): Promise<Entry[]> {
    const offsets: number[] = [];
    for (let offset = PAGE_ENTRIES; offset < total; offset += PAGE_ENTRIES) offsets.push(offset);
    const limit = pLimit(PAGES_IN_FLIGHT);
    try {
      const pages = await limit.map(offsets, async (offset) => {
        const params = { path, order, limit: PAGE_ENTRIES, from: { snapshot, offset } };
        return (await this.client.channels.request(room, listFolder, params, { signal })).rows.map(fromRow);
      });
      return pages.flat();
    } finally {
      limit.clearQueue();
    }
  }
}
