import { createHash } from 'node:crypto';

export const BUILD_RECORD = 'build.json';

/** Contents by path, relative to the app's folder. */
export type AppFiles = Map<string, Uint8Array>;

export interface FileHashes {
  /** The SHA-256 of what `sha256sum` prints for the files, sorted by path. */
  hash: string;
  /** Each file's SHA-256 in hex, by path. */
  files: Record<string, string>;
}

export function describeFiles(files: AppFiles): FileHashes {
  const rows = [...files].map(([name, bytes]) => [name, sha256(bytes).toString('hex')] as const);
  rows.sort(([a], [b]) => (a < b ? -1 : 1));
  const listing = rows.map(([name, hash]) => `${hash}  ${name}\n`).join('');
  return { hash: sha256(listing).toString('hex'), files: Object.fromEntries(rows) };
}

export function sha256(data: Uint8Array | string): Buffer {
  return createHash('sha256').update(data).digest();
}
