import { currentScope } from './scope.ts';
import { urlOf } from './tickets.ts';

export { download } from '../transfers/transfers.ts';

export interface FileUrlOptions {
  /** Asks for a thumbnail of this many pixels instead of the file. */
  thumbnail?: number;
  /** The listed version. A copy of it on this device is then served without asking the agent. */
  version?: string;
}

/**
 * A URL for `<img>`, `<video>` or `fetch`, with ranges. It works while this page is open. A failure has
 * a JSON body of `{code, message}`.
 */
export function fileUrl(room: string, path: string, { thumbnail, version }: FileUrlOptions = {}): string {
  return urlOf({ kind: 'view', scope: currentScope(), room, path, thumbnail, version });
}
