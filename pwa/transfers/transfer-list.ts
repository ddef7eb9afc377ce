import { isOver, type Transfer } from './transfer.ts';

/** Every tab with transfers shares this lock, so that an update can wait for all of them. */
export const TRANSFERS_LOCK = 'nano.transfers';

/** Hundreds of small files change state faster than anyone can read. */
const NOTIFY_DELAY_MS = 100;

/** This tab's transfers, in the order in which they began. They outlive navigation within the app. */
class TransferList {
  private readonly transfers = new Map<string, Transfer>();
  private readonly listeners = new Set<() => void>();
  private notifying = false;
  private releaseLock?: () => void;

  constructor() {
    window.addEventListener('beforeunload', (event) => {
      if (this.busy) event.preventDefault();
    });
  }

  get all(): Transfer[] {
    return [...this.transfers.values()];
  }

  get(id: string): Transfer | undefined {
    return this.transfers.get(id);
  }

  /** One with the same id is replaced where it stands. */
  put(transfer: Transfer): void {
    this.transfers.set(transfer.id, transfer);
    this.holdLock();
    this.changed();
  }

  remove(transfers: Transfer[]): void {
    for (const { id } of transfers) this.transfers.delete(id);
    this.changed();
  }

  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  changed(): void {
    if (this.notifying) return;
    this.notifying = true;
    setTimeout(() => {
      this.notifying = false;
      if (this.busy) this.holdLock();
      else this.releaseLock?.();
      for (const listener of this.listeners) listener();
    }, NOTIFY_DELAY_MS);
  }

  private get busy(): boolean {
    return this.all.some((transfer) => transfer.needsTab && !isOver(transfer));
  }

  private holdLock(): void {
    if (this.releaseLock) return;
    const released = new Promise<void>((resolve) => {
      this.releaseLock = () => {
        this.releaseLock = undefined;
        resolve();
      };
    });
    void navigator.locks.request(TRANSFERS_LOCK, { mode: 'shared' }, () => released);
  }
}

export const transferList = new TransferList();
