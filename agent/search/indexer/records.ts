import type { BigIntStats } from 'node:fs';
import type { Outcome } from '../extract/blocks.ts';
import type { Reader } from '../extract/extractors.ts';

/** Where a file is. */
export interface Place {
  drive: string;
  path: string;
}

/** What the catalog knows of a file or a folder. */
export interface FileRecord {
  type: 'file' | 'folder';
  /** Differs whenever the content may. */
  state: string;
  /** Stays the same when it is renamed. */
  identity: string;
  /** Of its present document. */
  id: number;
  /** Its content has yet to be read, or read again. */
  waiting: boolean;
  /** Unset for a file that is found by name only. */
  read?: { reader: Reader; outcome: Outcome; cut: boolean; limit: number };
  /** Set while it cannot be reached: for how many full scans, and since when. */
  lost?: { scans: number; since: number };
}

/** One version of a file, as the engines index it. */
export interface StoredDocument extends Place {
  type: FileRecord['type'];
  size: number;
  modified: number;
  text: string;
}

/** With the time of its birth, since a deleted file's inode is soon used again. */
export function identityOf({ ino, birthtimeNs }: BigIntStats): string {
  return `${ino}.${birthtimeNs}`;
}

/** Without the inode, which some disks number anew at each mount. */
export function stateOf(stats: Record<'size' | 'mtimeNs' | 'ctimeNs', BigIntStats['size'] | string>): string {
  return `${stats.size}.${stats.mtimeNs}.${stats.ctimeNs}`;
}
