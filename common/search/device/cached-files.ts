import type { Id } from '../../encoding/schemas.ts';

export interface CachedFile {
  room: Id;
  path: string;
  version: string;
  size: number;
  modified: number;
}

/** The whole files that this device has saved. */
export interface CachedFiles {
  list(): Promise<CachedFile[]>;
  read(room: Id, path: string): Promise<Blob | undefined>;
}
