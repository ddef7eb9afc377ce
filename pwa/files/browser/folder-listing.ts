import type { ReactiveController, ReactiveControllerHost } from 'lit';
import type { Listing, Order } from '../../../common/drive/entry.ts';
import { hasCode } from '../../../common/errors.ts';
import { nano } from '../../bridge/bridge.ts';

/** Changes come in bursts. A large folder costs more to list, and so rests longer between listings. */
const REST_MS = 150;
const ENTRIES_PER_EXTRA_MS = 100;
/** Nothing announces that an unplugged disk is back. */
const RETRY_MS = 10_000;

interface FolderQuery {
  room: string;
  path: string;
  order: Order;
}

interface Visit extends FolderQuery {
  ended: AbortController;
  /** How good the best answer so far is. A slower and worse one must not replace it. */
  rank: number;
  loading: boolean;
  changedMeanwhile: boolean;
}

const RANKS = { firstRows: 1, saved: 2, current: 3 };

/** A folder's entries as soon as any are known: the saved ones or the first rows, then all, and kept live. */
export class FolderListing implements ReactiveController {
  listing?: Listing;
  /** The order that `listing` has, which lags while the folder is being sorted anew. */
  order?: Order;
  error?: unknown;
  private visit?: Visit;
  private subscriptions: (() => void)[] = [];
  private retryTimer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly host: ReactiveControllerHost,
    private readonly query: () => FolderQuery,
  ) {
    host.addController(this);
  }

  /** Whether the listing is the drive's own last word. */
  get isCurrent(): boolean {
    return this.visit?.rank === RANKS.current && !this.listing?.offline;
  }

  /** Whether asking again could get a better answer without anything having been announced. */
  private get mayMend(): boolean {
    if (!this.error) return this.listing?.offline !== undefined;
    return !hasCode(this.error, 'not-a-folder', 'no-drive', 'not-permitted', 'revoked', 'expired');
  }

  hostConnected(): void {
    const refreshIfOurs = ({ room, path }: { room: string; path: string }): void => {
      if (room === this.visit?.room && path === this.visit.path) this.refresh();
    };
    this.subscriptions = [
      nano.on('drives.changed', refreshIfOurs),
      nano.on('connection.changed', this.refresh),
      nano.on('rooms.changed', ({ room }) => room === this.visit?.room && this.refresh()),
      nano.on('worker.restarted', this.refresh),
    ];
    this.host.requestUpdate();
  }

  hostDisconnected(): void {
    for (const unsubscribe of this.subscriptions.splice(0)) unsubscribe();
    clearTimeout(this.retryTimer);
    this.visit?.ended.abort();
    this.visit = undefined;
  }

  hostUpdate(): void {
    const query = this.query();
    const isSameFolder = query.room === this.visit?.room && query.path === this.visit.path;
    if (isSameFolder && query.order === this.visit?.order) return;
    if (!isSameFolder) this.listing = this.error = undefined;
    this.visit?.ended.abort();
    this.visit = { ...query, ended: new AbortController(), rank: 0, loading: false, changedMeanwhile: false };
    // Sorting must not drop the selected entries that lie beyond the first rows.
    void this.showEarly(this.visit, { firstRows: !isSameFolder });
    this.refresh();
  }

  readonly refresh = (): void => {
    if (this.visit?.loading) this.visit.changedMeanwhile = true;
    else if (this.visit) void this.load(this.visit);
  };

  /** These only shorten the wait. The whole listing reports any failure. */
  private async showEarly(visit: Visit, { firstRows }: { firstRows: boolean }): Promise<void> {
    const { room, path, order, ended } = visit;
    await Promise.allSettled([
      nano.drives
        .cachedList(room, path, order)
        .then((saved) => saved && this.show(visit, saved, RANKS.saved)),
      firstRows &&
        nano.drives
          .firstRows(room, path, order, ended.signal)
          .then((rows) => this.show(visit, rows, RANKS.firstRows)),
    ]);
  }

  private async load(visit: Visit): Promise<void> {
    const { room, path, order, ended } = visit;
    visit.loading = true;
    visit.changedMeanwhile = false;
    clearTimeout(this.retryTimer);
    nano.drives.watch(room, path).catch(() => undefined); // It fails when the listing does, and is asked for again.
    try {
      this.show(visit, await nano.drives.list(room, path, { order }, ended.signal), RANKS.current);
    } catch (error) {
      this.fail(visit, error);
    }
    const rest = REST_MS + (this.listing?.total ?? 0) / ENTRIES_PER_EXTRA_MS;
    await new Promise((resolve) => setTimeout(resolve, rest));
    visit.loading = false;
    if (visit !== this.visit) return;
    if (visit.changedMeanwhile) this.refresh();
    else if (this.mayMend) this.retryTimer = setTimeout(this.refresh, RETRY_MS);
  }

  private show(visit: Visit, listing: Listing, rank: number): void {
    if (visit !== this.visit || rank < visit.rank) return;
    visit.rank = rank;
    this.listing = listing;
    this.order = visit.order;
    this.error = undefined;
    this.host.requestUpdate();
  }

  private fail(visit: Visit, error: unknown): void {
    // A call that died with the service worker is made again when the new one announces itself.
    if (visit !== this.visit || (hasCode(error, 'not-ready') && this.listing)) return;
    visit.rank = RANKS.current;
    this.listing = undefined;
    this.error = error;
    this.host.requestUpdate();
  }
}
