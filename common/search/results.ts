import type { Id } from '../encoding/schemas.ts';
import type { PlainError } from '../errors.ts';

export const DEFAULT_HITS = 20;
export const MAX_HITS = 10_000;

/** How many files of one drive are indexed. The others are served, but not found. */
export const MAX_DRIVE_FILES = 1_000_000;

/** `subject` names the drive or its room. */
export function fullDriveNote(subject: string): string {
  const limit = MAX_DRIVE_FILES.toLocaleString('en');
  return `${subject} has reached the limit of ${limit} searchable files. Further files can be opened, but search does not find them.`;
}

export type Engine = 'solr' | 'lunr';

/** `filter`: the query asked for no word that the file has, as with `type:pdf` or `-draft`. */
export const REASONS = ['name', 'content', 'name-and-content', 'filter'] as const;
export type Reason = (typeof REASONS)[number];

/** Plain text, and the ranges of it to highlight, in UTF-16 units. */
export interface Snippet {
  text: string;
  marks: [start: number, end: number][];
}

/** Why a document matched. */
export interface Explanation {
  /** From 0 to 1, and never above the hit before it. It depends on no file that the asker cannot read. */
  score: number;
  reason: Reason;
  name: Snippet;
  /** The best passage of the content, or the name when only that matched. */
  snippet: Snippet;
}

export interface SearchRequest {
  query: string;
  /** Without it, everything that the user can reach is searched. */
  room?: Id;
  limit?: number;
  /** Whether folders are hits too. */
  folders?: boolean;
  /** Whether each chat's whole history is fetched and searched, and not only its recent part. */
  allMessages?: boolean;
}

export interface DriveHit extends Explanation {
  path: string;
  type: 'file' | 'folder';
  size: number;
  modified: number;
}

export interface FileHit extends DriveHit {
  room: Id;
  roomName: string;
}

export interface RoomHit {
  room: Id;
  name: Snippet;
}

export interface MessageHit {
  chat: { kind: 'room' | 'dialogue'; id: Id };
  /** Set for a room's chat. */
  roomName?: string;
  /** The message's place in its chat. */
  index: number;
  author: Id;
  time: number;
  snippet: Snippet;
}

/** How one room's files were searched. */
export interface Source {
  room: Id;
  roomName: string;
  /** `device`: Lunr over the files saved here, because the room's computer did not answer. */
  engine: Engine | 'device';
  /** The room's computer has not read all files yet. */
  indexing: boolean;
  /** The drive has `MAX_DRIVE_FILES` in the index, which takes no more. */
  full: boolean;
  /** Why the room's computer did not answer. */
  problem?: PlainError;
}

export interface FileResults {
  hits: FileHit[];
  total: number;
  sources: Source[];
}

export interface DeviceResults {
  rooms: RoomHit[];
  messages: MessageHit[];
  messageTotal: number;
  /** Some chat has older messages, which this device has not fetched. */
  hasOlderMessages: boolean;
}

/** The text that the agent read from a document. */
export interface ExtractedText {
  text: string;
  /** The text stops short of the file's end, at the agent's limit. */
  cut: boolean;
  version: string;
}
