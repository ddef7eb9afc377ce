import { displayName, nameOf } from '../../common/drive/path.ts';
import { nanoFor } from '../bridge/bridge.ts';
import type { Scope } from '../bridge/messages.ts';
import { attempt } from '../ui/toast.ts';
import type { OutboxRow } from '../worker/offline/outbox.ts';
import { isOver, type Transfer, type TransferStatus } from './transfer.ts';
import { transferList } from './transfer-list.ts';
import { arrived } from './upload.ts';

const WAITING = 'Saved on this device. It is sent when the room’s computer can be reached.';

/** An upload that the worker's outbox drives. Every tab shows it, and none has to stay open. */
class SavedUpload implements Transfer {
  readonly id: string;
  readonly direction = 'upload';
  readonly name: string;
  readonly needsTab = false;
  status: TransferStatus;

  constructor(
    readonly scope: Scope,
    { id, path, size, paused, error }: OutboxRow,
  ) {
    this.id = id;
    this.name = displayName(nameOf(path));
    if (error) this.status = { state: 'failed', bytes: 0, size, note: error.message };
    else if (paused) this.status = { state: 'paused', bytes: 0, size };
    else this.status = { state: 'waiting', bytes: 0, size, note: WAITING };
  }

  pause(): void {
    void attempt(() => nanoFor(this.scope).offline.pauseInOutbox(this.id, true));
  }

  resume(): void {
    void attempt(() => nanoFor(this.scope).offline.pauseInOutbox(this.id, false));
  }

  cancel(): void {
    void attempt(() => nanoFor(this.scope).offline.cancelInOutbox(this.id));
  }
}

/** Keeps the transfer list in step with the outbox. Returns the function that stops that. */
export function showOutbox(scope: Scope): () => void {
  const nano = nanoFor(scope);
  const refresh = (): void => void nano.offline.outbox().then((rows) => mirror(scope, rows), ignore);
  const subscriptions = [
    nano.on('outbox.changed', refresh),
    nano.on('worker.restarted', refresh),
    nano.on('transfers.progress', ({ id, state, bytes }) => {
      const row = transferList.get(id);
      if (!(row instanceof SavedUpload) || isOver(row) || row.status.state === 'paused') return;
      row.status = { state, bytes, size: row.status.size, note: state === 'waiting' ? WAITING : undefined };
      transferList.changed();
    }),
    nano.on('outbox.sent', ({ id, placed }) => {
      const row = transferList.get(id);
      if (row && !row.needsTab) Object.assign(row.status, arrived(row.status, placed));
      transferList.changed();
    }),
  ];
  refresh();
  return () => subscriptions.forEach((unsubscribe) => unsubscribe());
}

function mirror(scope: Scope, rows: OutboxRow[]): void {
  for (const row of rows) {
    const { state } = transferList.get(row.id)?.status ?? {};
    const settled = state === 'done' || (state === 'running' && !row.paused && !row.error);
    if (!settled) transferList.put(new SavedUpload(scope, row));
  }
  const present = new Set(rows.map(({ id }) => id));
  const isGone = (row: Transfer): boolean =>
    row instanceof SavedUpload && row.scope === scope && row.status.state !== 'done' && !present.has(row.id);
  transferList.remove(transferList.all.filter(isGone));
}

/** The next change of the outbox brings another look. */
function ignore(): void {}
