import type { PlainError } from '../errors.ts';

export const MAX_FOLDER_ENTRIES = 500_000;
export const MAX_FILE_BYTES = 16 * 2 ** 40;
export const TRASH_DAYS = 30;

/** The longest side of a thumbnail, in pixels. */
export const THUMBNAIL_SIZES = [128, 256, 512, 1024, 2048] as const;

export interface Entry {
  name: string;
  /** `broken` is all that cannot be opened: a link that leads nowhere or out, a device, an unreadable folder. */
  type: 'file' | 'folder' | 'broken';
  /** In bytes. 0 unless it is a file. */
  size: number;
  /** Milliseconds since 1970. */
  modified: number;
  /** Opaque. It changes with a file's content, and survives a move, a remount or a change of mode. */
  version: string;
  /** Set for a symbolic link that works. The other fields describe what it leads to. */
  link?: true;
}

/** Folders always come first. */
export interface Order {
  by: 'name' | 'modified' | 'size' | 'type';
  descending: boolean;
}

export interface Listing {
  entries: Entry[];
  /** How many the folder holds. More than `entries` only for `firstRows`. */
  total: number;
  /** When the agent gave this answer, by this device's clock. */
  fetched: number;
  /** Set when the answer is a saved one, because the drive could not be reached. It says why. */
  offline?: PlainError;
}

/** What to do when the name is taken. What is replaced goes to the trash. */
export type OnClash = 'fail' | 'replace' | 'keep-both' | 'skip';

/** Where an upload, a move, a copy or a restored item ended up. */
export interface Placed {
  /** It differs from the path asked for when both were kept, or when the agent normalised the name. */
  path: string;
  version: string;
  /** `conflict`: the file had changed since the expected version, so this is a copy beside it. */
  outcome: 'created' | 'replaced' | 'kept-both' | 'conflict' | 'skipped';
}

export interface Copied extends Placed {
  /** The first of the entries that could not be copied, and how many there were. */
  leftOut: string[];
  leftOutCount: number;
}

export interface TrashItem {
  id: string;
  /** Where it was. */
  path: string;
  type: Entry['type'];
  size: number;
  /** When it went to the trash. */
  deleted: number;
  reason: 'deleted' | 'replaced';
  /** The id of the account that did it. */
  by?: string;
}

export interface FolderSize {
  bytes: number;
  files: number;
  folders: number;
  /** False when something could not be read, or counting took too long: the figures are then a floor. */
  complete: boolean;
}

/** One step of a walk through a folder and all below it. A folder comes before its content. */
export interface Walked {
  /** Relative to the folder where the walk began. */
  path: string;
  entry: Entry;
  /** Why this entry, or this folder's content, is left out. */
  problem?: string;
}
