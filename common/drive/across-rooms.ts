import pLimit from 'p-limit';
import type { PeerClient } from '../client/peer-client.ts';
import { hasCode, NanoError } from '../errors.ts';
import type { Copied, Entry, OnClash, Placed } from './entry.ts';
import { fromRow, statEntry } from './messages.ts';
import { joinPath, quoted } from './path.ts';

const FILES_AT_ONCE = 16;

export interface RoomPath {
  room: string;
  path: string;
}

/** Always asks the agent: what is decided on its answer must not rest on a saved one. */
export async function statIfThere(client: PeerClient, { room, path }: RoomPath): Promise<Entry | undefined> {
  try {
    return fromRow((await client.channels.request(room, statEntry, { path })).row);
  } catch (error) {
    if (!hasCode(error, 'not-found')) throw error;
    return undefined;
  }
}

/** Rooms share no keys and may be on different computers, so the content passes through this device. */
export async function copyAcrossRooms(
  client: PeerClient,
  from: RoomPath,
  to: RoomPath,
  entry: Entry,
  onClash: OnClash,
): Promise<Copied> {
  if (entry.type !== 'folder')
    return { ...(await copyFile(client, from, to, onClash)), leftOut: [], leftOutCount: 0 };
  const steps = await client.drives.walk(from.room, from.path, { fresh: true });
  const placed = await client.drives.mkdir(to.room, to.path);
  const below = ({ room, path }: RoomPath, rest: string): RoomPath => ({ room, path: joinPath(path, rest) });
  await pLimit(FILES_AT_ONCE).map(steps, async ({ path, entry: { type }, problem }) => {
    if (problem) return;
    if (type === 'file') await copyFile(client, below(from, path), below(to, path), 'keep-both');
    else await client.drives.mkdir(to.room, joinPath(to.path, path), { parents: true });
  });
  const leftOut = steps.filter(({ problem }) => problem).map(({ path }) => joinPath(from.path, path));
  return { ...placed, leftOut, leftOutCount: leftOut.length };
}

/**
 * Removes the source after `copy`, unless it has changed meanwhile. Someone may have saved to it, or both rooms
 * may show the same folder, so that the copy is the source or lies inside it.
 */
export async function moveAcrossRooms(
  client: PeerClient,
  from: RoomPath,
  copy: () => Promise<void>,
): Promise<void> {
  const before = await stateOf(client, from);
  await copy();
  if ((await stateOf(client, from)) !== before) {
    throw new NanoError(
      'conflict',
      `${quoted(from.path)} was copied, but stays too, because it changed meanwhile.`,
    );
  }
  await client.drives.remove(from.room, from.path);
}

async function stateOf(client: PeerClient, place: RoomPath): Promise<string> {
  const top = await statIfThere(client, place);
  const below =
    top?.type === 'folder' ? await client.drives.walk(place.room, place.path, { fresh: true }) : [];
  return JSON.stringify([top?.version, below.map(({ path, entry }) => `${entry.version} ${path}`).sort()]);
}

/** Two rooms may show the same folder. A folder's version tells; a file's only makes it likely. */
export function mayBeSame(one: Entry, other: Entry | undefined): boolean {
  return one.name === other?.name && one.version === other.version;
}

async function copyFile(client: PeerClient, from: RoomPath, to: RoomPath, onClash: OnClash): Promise<Placed> {
  const download = await client.content.open(from.room, from.path);
  const readInto = async (target: Uint8Array, start: number): Promise<number> => {
    let filled = 0;
    for await (const piece of download.read({ start, end: start + target.length })) {
      target.set(piece, filled);
      filled += piece.length;
    }
    return filled;
  };
  const { size, modified } = download;
  return client.content.upload(to.room, to.path, { size, readInto }, { modified, onClash });
}
