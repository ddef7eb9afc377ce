import type { LeftOut, Scope } from '../bridge/messages.ts';

/** `waiting` is for a drive that is out of reach. */
export type TransferState = 'queued' | 'running' | 'waiting' | 'paused' | 'done' | 'failed' | 'cancelled';

export interface TransferStatus {
  state: TransferState;
  bytes: number;
  size?: number;
  /** Why it waits or failed, or what was special about how it ended. */
  note?: string;
  leftOut?: LeftOut[];
}

/** A row of the transfers panel. */
export interface Transfer {
  readonly id: string;
  readonly scope: Scope;
  readonly direction: 'upload' | 'download';
  readonly name: string;
  /** Whether closing this tab would end it. */
  readonly needsTab: boolean;
  readonly status: TransferStatus;
  pause(): void;
  /** Also tries again after a failure. */
  resume(): void;
  cancel(): void;
}

export function isOver({ status }: Transfer): boolean {
  return ['done', 'failed', 'cancelled'].includes(status.state);
}
