import type { PeerClient } from '../../../common/client/peer-client.ts';
import { displayName, joinPath, parsePath, splitPath } from '../../../common/drive/path.ts';
import { hasCode, NanoError } from '../../../common/errors.ts';

export interface Place {
  /** The room's id. */
  room: string;
  path: string;
  /** It was typed with a slash at its end. */
  meansFolder: boolean;
}

/** Reads `ROOM:path`, or `ROOM` alone for its top. Both a room's name and a path may contain colons. */
export async function resolvePlace(client: PeerClient, typed: string): Promise<Place> {
  const splits = [...typed.matchAll(/:|$/g)].map(({ index }) => index).filter((index) => index > 0);
  let failure: unknown;
  for (const at of splits) {
    try {
      const { id } = await client.rooms.find(typed.slice(0, at));
      const written = typed.slice(at + 1);
      const path = await withRawBytes(client, id, parsePath(written));
      return { room: id, path, meansFolder: written.endsWith('/') };
    } catch (error) {
      if (!hasCode(error, 'not-found')) throw error;
      failure ??= error;
    }
  }
  throw failure ?? new NanoError('invalid-input', 'A place is written ROOM:path, by the room’s name or id.');
}

/** An argument's bytes that are not UTF-8 arrive as U+FFFD, so such a name is looked up by how it reads. */
async function withRawBytes(client: PeerClient, room: string, path: string): Promise<string> {
  let found = '';
  for (const typed of splitPath(path)) {
    const listing = typed.includes('\ufffd')
      ? await client.drives.list(room, found).catch(() => undefined)
      : undefined;
    const matches = listing?.entries.filter(({ name }) => displayName(name) === typed) ?? [];
    if (matches.length > 1)
      throw new NanoError('invalid-input', `Several names read as “${typed}”. Use the app.`);
    found = joinPath(found, matches[0]?.name ?? typed);
  }
  return found;
}
