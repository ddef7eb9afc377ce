import type { ClientEvents } from '../../common/client/peer-client.ts';
import type { Placed } from '../../common/drive/entry.ts';
import type { PlainError } from '../../common/errors.ts';

/** The worker answers requests under this folder itself. The relay has nothing there. */
export const VIRTUAL_FOLDER = '_file/';

/** The token of the guest's link that a page shows, or `''` for the account. Each has a client of its own. */
export type Scope = string;

/** `name` is what the browser saves it as. */
export type DownloadTarget = { room: string; name: string } & (
  { kind: 'file'; path: string; version: string } | { kind: 'zip'; paths: string[] }
);

/** What a virtual URL stands for. Only the page that made the URL knows, so nothing about it is stored. */
export type Ticket = { scope: Scope } & (
  | { kind: 'view'; room: string; path: string; thumbnail?: number; version?: string }
  | (DownloadTarget & { transfer: string })
);

export interface LeftOut {
  path: string;
  reason: string;
}

export interface DownloadOutcome {
  size: number;
  leftOut: LeftOut[];
}

export interface TransferReport {
  id: string;
  state: 'queued' | 'running' | 'waiting';
  bytes: number;
  size?: number;
  /** What it is waiting for. */
  error?: PlainError;
}

export type WorkerEvents = {
  /** What the last worker held in memory, such as watched folders, is gone. */
  'worker.restarted': undefined;
  'offline.changed': undefined;
  'outbox.changed': undefined;
  'outbox.sent': { id: string; placed: Placed };
  'transfers.progress': TransferReport;
};

export type BridgeEvents = ClientEvents & WorkerEvents;

export interface CallMessage {
  type: 'call';
  id: number;
  scope: Scope;
  service: string;
  method: string;
  args: unknown[];
  /** The caller's last argument was an `AbortSignal`. */
  abortable: boolean;
}

export type PageMessage =
  | CallMessage
  | { type: 'abort'; id: number }
  | { type: 'ping'; scope: Scope; open: number[] }
  | { type: 'claim' }
  /** As workbox-window sends it. */
  | { type: 'SKIP_WAITING' };

export type WorkerMessage =
  | { type: 'result'; id: number; value: unknown }
  | { type: 'failure'; id: number; error: PlainError }
  /** `lost` are the ping's open calls that died with an earlier worker. */
  | { type: 'pong'; instance: string; lost: number[] }
  | { type: 'event'; scope: Scope; name: keyof BridgeEvents; payload: unknown }
  /** The answer, a `Ticket` or nothing, goes to the port that comes with it. */
  | { type: 'ticket'; id: string };
