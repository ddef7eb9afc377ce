import type { Id } from '../encoding/schemas.ts';

export const MAX_MESSAGE_BYTES = 32 * 1024;
export const MAX_LINKED_FILES = 20;

/** The tables that hold what exists only on this device. */
export const OUTBOX_TABLE = 'chat.outbox';
export const DRAFTS_TABLE = 'chat.drafts';

/** A room's chat, or the dialogue with the account of this id. */
export interface Chat {
  kind: 'room' | 'dialogue';
  id: Id;
}

export interface LinkedFile {
  path: string;
  type: 'file' | 'folder';
}

/** A message and its place in the chain. */
export interface MessageRef {
  index: number;
  id: Id;
}

export interface Content {
  text: string;
  replyTo?: MessageRef;
  files?: LinkedFile[];
}

/** A message as people see it, with edits and deletions applied. */
export interface ShownMessage extends MessageRef {
  type: 'message';
  /** The same from the outbox on. */
  key: Id;
  author: Id;
  time: number;
  /** Missing when the message is deleted or has a `problem`. */
  content?: Content;
  edited?: boolean;
  deletedBy?: Id;
  problem?: string;
  /** Authentic and seen on this device, but not in the history that the relay now gives. */
  displaced?: boolean;
}

/** Messages that the chain says exist, and that the relay withheld or forged. */
export interface Gap {
  type: 'gap';
  index: number;
  count: number;
}

export type TimelineRow = ShownMessage | Gap;

export interface PendingMessage {
  key: Id;
  time: number;
  kind: 'post' | 'edit' | 'delete';
  target?: MessageRef;
  content?: Content;
  /** Why it will not be sent unless it is retried. */
  failure?: string;
}

export interface Timeline {
  rows: TimelineRow[];
  /** The first index that `rows` covers. Above 0 there is earlier history. */
  from: number;
  length: number;
  pending: PendingMessage[];
  /** Set when the relay could not be asked, to when it last was. */
  asOf?: number;
}

export interface ChatSummary {
  chat: Chat;
  length: number;
  /** Messages before this index are read. */
  read: number;
  unread: number;
}

export function chatKey({ kind, id }: Chat): string {
  return `${kind}/${id}`;
}
