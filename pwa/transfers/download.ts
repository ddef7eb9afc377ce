import { hasCode, messageOf } from '../../common/errors.ts';
import { type Nano, nanoFor } from '../bridge/bridge.ts';
import type { DownloadTarget, Scope, TransferReport } from '../bridge/messages.ts';
import { urlOf } from '../bridge/tickets.ts';
import type { Transfer, TransferStatus } from './transfer.ts';
import { transferList } from './transfer-list.ts';

/** Removing a frame too soon cancels a download that the browser has not yet taken over. */
const FRAME_LINGER_MS = 60_000;

/** A save to disk. The browser writes the file; the worker says how far it is and how it ended. */
export class Download implements Transfer {
  readonly id = crypto.randomUUID();
  readonly direction = 'download';
  readonly name: string;
  readonly needsTab = true;
  status: TransferStatus = { state: 'queued', bytes: 0 };
  private readonly nano: Nano;
  private attempt?: { id: string; stop: AbortController };

  constructor(
    readonly scope: Scope,
    private readonly target: DownloadTarget,
  ) {
    this.nano = nanoFor(scope);
    this.name = target.name;
  }

  resume(): void {
    if (this.attempt) this.setPaused(false);
    else void this.run();
  }

  pause(): void {
    this.setPaused(true);
  }

  cancel(): void {
    this.attempt?.stop.abort();
  }

  private async run(): Promise<void> {
    const { id, stop } = (this.attempt = { id: crypto.randomUUID(), stop: new AbortController() });
    // A frame, because Chromium can send a click on <a download> past the service worker.
    const frame = Object.assign(document.createElement('iframe'), { hidden: true });
    const unsubscribe = this.nano.on('transfers.progress', (report) => {
      if (report.id !== id) return;
      this.show(report);
      if (frame.isConnected) return;
      frame.src = urlOf({ ...this.target, scope: this.scope, transfer: id });
      document.body.append(frame);
    });
    this.update({ state: 'queued', bytes: 0 });
    try {
      const { size, leftOut } = await this.nano.files.followDownload(id, stop.signal);
      this.update({ state: 'done', bytes: size, size, leftOut });
    } catch (error) {
      if (hasCode(error, 'cancelled')) this.update({ state: 'cancelled', bytes: 0 });
      else this.update({ state: 'failed', bytes: 0, note: this.explain(error) });
    }
    unsubscribe();
    this.attempt = undefined;
    setTimeout(() => frame.remove(), FRAME_LINGER_MS);
  }

  private show({ state, bytes, size, error }: TransferReport): void {
    if (this.status.state === 'paused') this.update({ state: 'paused', bytes, size });
    else this.update({ state, bytes, size, note: state === 'waiting' ? error?.message : undefined });
  }

  private explain(error: unknown): string {
    const remains = this.status.bytes > 0 ? ' What the browser saved is incomplete.' : '';
    return messageOf(error) + remains;
  }

  private setPaused(paused: boolean): void {
    if (!this.attempt) return;
    // If this call fails, so does the download, which says why.
    this.nano.files.pauseDownload(this.attempt.id, paused).catch(() => undefined);
    this.update({ ...this.status, state: paused ? 'paused' : 'running', note: undefined });
  }

  private update(status: TransferStatus): void {
    this.status = status;
    transferList.changed();
  }
}
