import type { Entry } from '../../../common/drive/entry.ts';
import { displayName } from '../../../common/drive/path.ts';
import { hasCode } from '../../../common/errors.ts';
import { formatSize } from '../../../common/wording/amounts.ts';
import type { Context } from './file-commands.ts';
import { resolvePlace } from './place.ts';

const SUFFIXES = { file: '', folder: '/', broken: '  (cannot be opened)' };

export async function ls({ client, terminal }: Context, typed: string): Promise<void> {
  const { room, path } = await resolvePlace(client, typed);
  const entries = await client.drives.list(room, path, { fresh: true }).then(
    (listing) => listing.entries,
    async (error: unknown) => {
      if (!hasCode(error, 'not-a-folder')) throw error;
      return [await client.drives.stat(room, path)];
    },
  );
  if (!terminal.json) return terminal.print(undefined, entries.map(line));
  terminal.print(
    entries.map(({ name, type, size, modified }) => ({ name, type, size, modified: new Date(modified) })),
  );
}

function line({ name, type, size, modified }: Entry): string {
  const amount = type === 'file' ? formatSize(size) : '-';
  return `${localTime(modified)}  ${amount.padStart(7)}  ${displayName(name)}${SUFFIXES[type]}`;
}

/** `2026-03-01 14:05`, without the cost of a locale for each row. */
export function localTime(time: number): string {
  const shifted = new Date(time - new Date(time).getTimezoneOffset() * 60_000);
  return (shifted.toJSON() ?? '').slice(0, 16).replace('T', ' ').padEnd(16);
}
