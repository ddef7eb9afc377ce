import { nanoFor } from '../bridge/bridge.ts';
import type { Scope } from '../bridge/messages.ts';
import { isOver, type Transfer } from './transfer.ts';

/** Every tab with transfers shares this lock, so that an update can wait for all of them. */
export const TRANSFERS_LOCK = 'nano.transfers';

/** Hundreds of small files change state faster than anyone can read. */
const NOTIFY_DELAY_MS = 100;

/** This tab's transfers, in the order in which they began. They outlive navigation within the app. */
class TransferList {
  private readonly transfers = new Map<string, Transfer>();
  private readonly listeners = new Set<() => void>();
  private readonly scopes = new Set<Scope>();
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
    this.endWithSession(transfer.scope);
    if (transfer.needsTab) this.holdLock();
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

  private endWithSession(scope: Scope): void {
    if (this.scopes.has(scope)) return;
    this.scopes.add(scope);
    nanoFor(scope).on('session.ended', () => {
      const ended = this.all.filter((transfer) => transfer.scope === scope);
      for (const transfer of ended) if (transfer.needsTab && !isOver(transfer)) transfer.cancel();
      this.remove(ended);
    });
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
