import type { PeerClient } from '../client/peer-client.ts';
import type {
  Copied,
  Entry,
  FolderSize,
  Listing,
  OnClash,
  Order,
  Placed,
  TrashItem,
  Walked,
} from './entry.ts';
import { Listings } from './listings.ts';
import * as messages from './messages.ts';
import { BY_NAME } from './order.ts';
import { joinPath } from './path.ts';
import { walkTree } from './walk.ts';
import { Watches } from './watches.ts';

/** For work that takes as long as the files are large. A lost connection still ends the wait. */
const UNHURRIED = { timeoutMs: Infinity };

export type DriveEvents = {
  /** A watched path has changed, or may have. List it again. */
  'drives.changed': { room: string; path: string };
};

export interface ListOptions {
  order?: Order;
  /** Fail rather than answer with a saved listing. */
  fresh?: boolean;
}

export interface ChangeOptions {
  /** Sending the same id again repeats the answer, and not the change. */
  operationId?: string;
}

export interface ClashOptions extends ChangeOptions {
  onClash?: OnClash;
}

export interface FolderOptions extends ChangeOptions {
  /** Also make the folders above it, and accept one that exists. */
  parents?: boolean;
  modified?: number;
}

/** Browses and changes the drive of a room. Content goes through `client.content`. */
export class DrivesClient {
  private readonly listings: Listings;
  private readonly watches: Watches;

  constructor(private readonly client: PeerClient) {
    this.listings = new Listings(client);
    this.watches = new Watches(client);
  }

  /** The whole folder, sorted. While the drive is out of reach it is the saved one, with `offline` set. */
  async list(room: string, path: string, options: ListOptions = {}, signal?: AbortSignal): Promise<Listing> {
    const query = { room, path, order: options.order ?? BY_NAME, signal };
    const listing = this.listings.whole(query);
    return options.fresh ? listing : listing.catch((error) => this.listings.fallBack(query, error));
  }

  /** The first screens of a folder in one round trip, however large it is. Call it beside `list`. */
  async firstRows(
    room: string,
    path: string,
    order: Order = BY_NAME,
    signal?: AbortSignal,
  ): Promise<Listing> {
    return this.listings.firstRows({ room, path, order, signal });
  }

  /** The folder as this device last saw it, without asking anyone. */
  async cachedList(room: string, path: string, order: Order = BY_NAME): Promise<Listing | undefined> {
    return this.listings.saved({ room, path, order });
  }

  /** For the top, `name` is that of the folder or file that is shared. Out of reach, it is the one last seen. */
  async stat(room: string, path: string, signal?: AbortSignal): Promise<Entry> {
    return this.listings.stat(room, path, signal);
  }

  /** Everything below a folder. Skip the steps that have a `problem`, and tell the user of them. */
  async walk(room: string, path: string, options: ListOptions = {}, signal?: AbortSignal): Promise<Walked[]> {
    return walkTree(async (below) => (await this.list(room, joinPath(path, below), options, signal)).entries);
  }

  async folderSize(room: string, path: string, signal?: AbortSignal): Promise<FolderSize> {
    return this.client.channels.request(room, messages.measureFolder, { path }, { signal });
  }

  /**
   * Announces `drives.changed` with this path when it or its entries change; with `deep`, anything below it.
   * The newest 256 watches last, through reconnections, for as long as this client runs.
   */
  async watch(room: string, path: string, { deep = false }: { deep?: boolean } = {}): Promise<void> {
    await this.watches.add(room, path, deep);
  }

  async mkdir(room: string, path: string, options: FolderOptions = {}): Promise<Placed> {
    const { parents = false, modified, operationId } = options;
    return this.client.channels.request(
      room,
      messages.makeFolder,
      { path, parents, modified },
      { operationId },
    );
  }

  /** Also renames. `to` is the new path in full. */
  async move(room: string, path: string, to: string, options: ClashOptions = {}): Promise<Placed> {
    const { onClash = 'fail', operationId } = options;
    return this.client.channels.request(
      room,
      messages.moveEntry,
      { path, to, onClash },
      { operationId, ...UNHURRIED },
    );
  }

  /** `to` is the copy's path in full. To duplicate, give the same path and `keep-both`. */
  async copy(room: string, path: string, to: string, options: ClashOptions = {}): Promise<Copied> {
    const { onClash = 'fail', operationId } = options;
    return this.client.channels.request(
      room,
      messages.copyEntry,
      { path, to, onClash },
      { operationId, ...UNHURRIED },
    );
  }

  /** Moves it to the trash. `restore` with the id undoes that. */
  async remove(room: string, path: string, { operationId }: ChangeOptions = {}): Promise<{ id: string }> {
    return this.client.channels.request(room, messages.removeEntry, { path }, { operationId });
  }

  /** Newest first. */
  async trash(room: string, signal?: AbortSignal): Promise<TrashItem[]> {
    const items: TrashItem[] = [];
    let after: string | undefined;
    do {
      const page = await this.client.channels.request(room, messages.listTrash, { after }, { signal });
      items.push(...page.items);
      after = page.next;
    } while (after);
    return items;
  }

  /** Puts it back where it was, or at `to`. If the name is taken, both are kept unless told otherwise. */
  async restore(room: string, id: string, options: ClashOptions & { to?: string } = {}): Promise<Placed> {
    const { to, onClash = 'keep-both', operationId } = options;
    return this.client.channels.request(room, messages.restoreEntry, { id, to, onClash }, { operationId });
  }

  /** Deletes one item for good, or all. Only the room's owner may. */
  async emptyTrash(room: string, id?: string): Promise<void> {
    await this.client.channels.request(room, messages.emptyTrash, { id }, UNHURRIED);
  }

  /** Drops the saved listings of a room. */
  async forget(room: string): Promise<void> {
    await this.listings.cache.forget(room, '');
  }
}
