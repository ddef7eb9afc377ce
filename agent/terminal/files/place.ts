import type { PeerClient } from '../../../common/client/peer-client.ts';
import { parsePath } from '../../../common/drive/path.ts';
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
      const path = typed.slice(at + 1);
      return { room: id, path: parsePath(path), meansFolder: path.endsWith('/') };
    } catch (error) {
      if (!hasCode(error, 'not-found')) throw error;
      failure ??= error;
    }
  }
  throw failure ?? new NanoError('invalid-input', 'A place is written ROOM:path, by the room’s name or id.');
}
