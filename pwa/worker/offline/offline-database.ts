import type { DBSchema } from 'idb';
import type { OnClash } from '../../../common/drive/entry.ts';
import type { PlainError } from '../../../common/errors.ts';
import { Database } from '../platform/database.ts';
import type { Span } from './spans.ts';

export interface Place {
  room: string;
  path: string;
}

/** One version of a file, or of one of its thumbnails. */
export interface FileVersion extends Place {
  /** In pixels. 0 is the file itself. */
  thumbnail: number;
  version: string;
  /** A rewrite that keeps size and time keeps `version`. So only bytes of one stamp may be put together. */
  stamp: string;
  size: number;
  modified: number;
}

/** What this device holds of a version. */
export interface Copy extends FileVersion {
  spans: Span[];
  /** When its first bytes were stored. */
  stored: number;
  used: number;
}

export interface Pin extends Place {
  /** When it last matched the drive. */
  synced?: number;
  /** Why the last try to bring it up to date fell short. */
  error?: PlainError;
}

export interface UploadJob extends Place {
  /** The agent commits an id once, however often it is sent. */
  id: string;
  /** Left out to make a folder. */
  file?: Blob;
  modified?: number;
  /** Whether missing folders above it are made. */
  parents?: boolean;
  onClash?: OnClash;
  expected?: string;
}

export interface OutboxItem extends UploadJob {
  added: number;
  paused?: boolean;
  /** A refusal that waiting does not cure. The item stays until the user retries or cancels it. */
  error?: PlainError;
}

export type CopyKey = [room: string, path: string, thumbnail: number, version: string];

export interface OfflineSchema extends DBSchema {
  copies: { key: CopyKey; value: Copy };
  /** The bytes of a copy, in runs that do not overlap, by the offset of each run's end. */
  runs: { key: [...CopyKey, end: number]; value: Blob };
  pins: { key: [room: string, path: string]; value: Pin };
  outbox: { key: string; value: OutboxItem };
  settings: { key: 'limit'; value: number };
}

export type OfflineDatabase = Database<OfflineSchema>;

export function offlineDatabase(name: string): OfflineDatabase {
  return new Database<OfflineSchema>(name, {
    format: 1,
    create(database) {
      database.createObjectStore('copies', { keyPath: ['room', 'path', 'thumbnail', 'version'] });
      database.createObjectStore('runs');
      database.createObjectStore('pins', { keyPath: ['room', 'path'] });
      database.createObjectStore('outbox', { keyPath: 'id' });
      database.createObjectStore('settings');
    },
  });
}

/** Every key that starts with these parts. An array sorts after any string or number. */
export function startingWith(...parts: (string | number)[]): IDBKeyRange {
  return IDBKeyRange.bound(parts, [...parts, []]);
}
