import type { Context } from 'koa';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { type RoomPath, statIfThere } from '../../common/drive/across-rooms.ts';
import type { Entry } from '../../common/drive/entry.ts';
import { checkPath, joinPath, nameProblem, parentOf } from '../../common/drive/path.ts';
import { NanoError } from '../../common/errors.ts';
import { fromOsPath, toOsPath } from '../drive/disk/names.ts';

/** What a URL names: the list of rooms, a room's top, or a path in its drive. */
export interface Resource {
  /** The URL's path, decoded, with the room's folder first. */
  names: string[];
  place?: RoomPath;
}

export function hrefOf(names: string[], isFolder: boolean): string {
  const encode = (name: string): string =>
    Buffer.from(toOsPath(name))
      .toString('latin1')
      .replace(/[^\w.~-]/g, (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, '0').toUpperCase()}`);
  return `/${[...names.map(encode), ...(isFolder ? [''] : [])].join('/')}`;
}

export function etagOf({ version }: Pick<Entry, 'version'>): string {
  return `"${version.replace(/[^\w.-]/g, '_')}"`;
}

/** Shows each room that has a drive as a folder at the top. */
export class Resources {
  private readonly started = Date.now();

  constructor(readonly client: PeerClient) {}

  /** `url` is a path, or a whole URL as in a `Destination`. */
  async find(url: string): Promise<Resource> {
    const encoded = url.replace(/^https?:\/\/[^/]*/i, '').replace(/\?.*/s, '');
    const decoded = encoded.split('/').map(percentDecode);
    const names = decoded.filter((bytes) => bytes.length > 0).map(fromOsPath);
    if (encoded.includes('#') || decoded.some((bytes) => bytes.includes(0)) || names.some(nameProblem)) {
      throw new NanoError('invalid-name', 'This address holds something that cannot be a name.');
    }
    const [folder, ...rest] = names;
    if (folder === undefined) return { names };
    const rooms = await this.roomFolders();
    const room = rooms.get(folder.normalize()) ?? [...rooms.values()].find((id) => id === folder);
    if (!room) throw new NanoError('not-found', 'You are in no room of this name that has files.');
    const path = joinPath(...rest);
    checkPath(path);
    return { names, place: { room, path } };
  }

  /** Undefined if nothing is there that could be opened. */
  async stat({ names, place }: Resource): Promise<Entry | undefined> {
    if (!place?.path) return this.fixedFolder(names[0] ?? '');
    const entry = await statIfThere(this.client, place);
    return entry?.type === 'broken' ? undefined : entry;
  }

  async list({ place }: Resource): Promise<Entry[]> {
    if (!place) return [...(await this.roomFolders()).keys()].map((name) => this.fixedFolder(name));
    const { entries } = await this.client.drives.list(place.room, place.path, { fresh: true });
    return entries.filter(({ type }) => type !== 'broken');
  }

  /** The place to change, which the list of rooms and the rooms themselves are not. */
  changeable(ctx: Context, { place }: Resource): RoomPath {
    return place?.path ? place : ctx.throw(403, 'Rooms are made and changed in the app.');
  }

  /** RFC 4918 section 9.3.1 and others: nothing is created where the parent is missing. */
  async checkParent(ctx: Context, { room, path }: RoomPath): Promise<void> {
    const parent = await this.stat({ names: [], place: { room, path: parentOf(path) } });
    if (parent?.type !== 'folder') ctx.throw(409, 'The folder that this belongs in does not exist.');
  }

  /** Room ids by folder name. Rooms of one name are told apart by the start of their ids. */
  private async roomFolders(): Promise<Map<string, string>> {
    const rooms = (await this.client.rooms.list()).filter(({ agent, can }) => agent && can.read);
    const named = rooms.map(({ id, name }) => ({ id, name: name.normalize().replace(/[/\p{Cc}]/gu, '_') }));
    return new Map(
      named.map(({ id, name }) => {
        const isPlain = !nameProblem(name) && named.filter((other) => other.name === name).length === 1;
        return [isPlain ? name : `${name} (${id.slice(0, 8)})`, id];
      }),
    );
  }

  private fixedFolder(name: string): Entry {
    return { name, type: 'folder', size: 0, modified: this.started, version: '' };
  }
}

/** Node reads a request's head as Latin-1, so unescaped UTF-8 also arrives as one character for each byte. */
function percentDecode(text: string): Buffer {
  const bytes = text.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return Buffer.from(bytes, 'latin1');
}
