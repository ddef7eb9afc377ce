import { displayName, isWithin, parsePath, quoted } from '../../../common/drive/path.ts';
import { NanoError } from '../../../common/errors.ts';
import { counted, formatSize } from '../../../common/wording/amounts.ts';
import { columns } from '../terminal.ts';
import type { Context } from './file-commands.ts';
import { localTime } from './ls.ts';
import { resolvePlace } from './place.ts';

export async function trash({ client, terminal }: Context, typed: string, { empty = false }): Promise<void> {
  const { room, path } = await resolvePlace(client, typed);
  const items = (await client.drives.trash(room)).filter((item) => isWithin(path, item.path));
  const json = items.map((item) => ({ ...item, deleted: new Date(item.deleted) }));
  if (empty) {
    for (const id of path === '' ? [undefined] : items.map((item) => item.id))
      await client.drives.emptyTrash(room, id);
    return terminal.print(json, `Deleted ${counted(items.length, 'item')} for good.`);
  }
  const rows = items.map(({ id, type, size, deleted, reason, path: origin }) => [
    id,
    localTime(deleted),
    reason,
    type === 'file' ? formatSize(size) : '-',
    displayName(origin) + (type === 'folder' ? '/' : ''),
  ]);
  terminal.print(json, items.length > 0 ? columns(rows) : 'The trash is empty.');
}

export async function restore(
  { client, terminal }: Context,
  typed: string,
  options: { to?: string },
): Promise<void> {
  const { room, path } = await resolvePlace(client, typed);
  const items = await client.drives.trash(room);
  const item =
    items.find((candidate) => candidate.id === path || candidate.path === path) ??
    items.find((candidate) => displayName(candidate.path).normalize() === path.normalize());
  if (!item) throw new NanoError('not-found', `${quoted(path)} is not in the trash.`);
  const to = options.to === undefined ? undefined : parsePath(options.to);
  const placed = await client.drives.restore(room, item.id, { to });
  terminal.print({ path: placed.path, outcome: placed.outcome }, `Restored as ${displayName(placed.path)}.`);
}
