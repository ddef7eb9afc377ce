import { quoted } from '../../../common/drive/path.ts';
import { hasCode, messageOf, NanoError } from '../../../common/errors.ts';
import type { Context } from './file-commands.ts';
import { type Place, resolvePlace } from './place.ts';

/** As in a shell, one argument that fails does not stop the others. */
export async function forEachPlace<T>(
  { client, terminal }: Context,
  places: string[],
  work: (place: Place) => Promise<T | undefined>,
): Promise<void> {
  const results: T[] = [];
  const failures: unknown[] = [];
  for (const typed of places) {
    try {
      const result = await work(await resolvePlace(client, typed));
      if (result) results.push(result);
    } catch (error) {
      failures.push(error);
      if (hasCode(error, 'agent-offline', 'relay-offline', 'device-offline', 'drive-unreachable')) break;
    }
  }
  terminal.progress('');
  for (const failure of failures.slice(0, -1)) terminal.note(messageOf(failure));
  if (failures.length > 0) throw failures.at(-1);
  terminal.print(results);
}

export function mkdir(context: Context, places: string[], { parents = false }): Promise<void> {
  return forEachPlace(context, places, async ({ room, path }) => {
    const placed = await context.client.drives.mkdir(room, path, { parents });
    return { path: placed.path, outcome: placed.outcome };
  });
}

export function rm(context: Context, places: string[], { recursive = false, force = false }): Promise<void> {
  const { drives } = context.client;
  return forEachPlace(context, places, async ({ room, path }) => {
    try {
      const entry = recursive || path === '' ? undefined : await drives.stat(room, path);
      if (entry?.type === 'folder' && !entry.link) {
        throw new NanoError('not-a-file', `${quoted(path)} is a folder. Add -r to remove it.`);
      }
      return { path, ...(await drives.remove(room, path)) };
    } catch (error) {
      if (force && hasCode(error, 'not-found')) return undefined;
      throw error;
    }
  });
}
