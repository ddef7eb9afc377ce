import pLimit from 'p-limit';
import { isTransient } from '../async/retry.ts';
import type { PeerClient } from '../client/peer-client.ts';
import { extensionOf } from '../drive/path.ts';
import { decode } from '../encoding/cbor.ts';
import type { Id } from '../encoding/schemas.ts';
import { hasCode, NanoError, toPlainError } from '../errors.ts';
import type { RoomView } from '../rooms/room-view.ts';
import type { CachedFile, CachedFiles } from './device/cached-files.ts';
import type { DeviceSearch } from './device/device-search.ts';
import { fileKey, SavedTexts } from './device/saved-texts.ts';
import { familyOf, isMedia } from './families.ts';
import { type Page, PAGE_HITS, queryOperation, TEXT_KIND, textSchema } from './messages.ts';
import type { Query } from './query/query.ts';
import {
  DEFAULT_HITS,
  type DeviceResults,
  type DriveHit,
  type ExtractedText,
  type FileResults,
  MAX_HITS,
  type SearchRequest,
  type Source,
} from './results.ts';

const PARALLEL_ROOMS = 16;
/** Of the texts that were only previewed, and whose files are not saved here. */
const KEPT_PREVIEWS = 50;
/** Documents whose text a device reads by itself. */
const PLAIN_ENDINGS = ['txt', 'md', 'csv', 'tsv'];

type RoomAnswer = Omit<Source, 'room' | 'roomName'> & { hits: DriveHit[]; total: number };

/** Asks agents about their files, and searches what this device holds. */
export class SearchClient {
  /** Set by a platform that saves files. */
  cachedFiles?: CachedFiles;
  private readonly texts: SavedTexts;
  private readonly keeping = pLimit(1);
  private device?: Promise<DeviceSearch>;

  constructor(private readonly client: PeerClient) {
    this.texts = new SavedTexts(client.cache);
    client.events.on('session.began', () => (this.device = undefined));
    client.events.on('session.ended', () => (this.device = undefined));
    client.events.on(
      'chat.changed',
      ({ chat }) => void this.device?.then(({ messages }) => messages.noteChange(chat)),
    );
  }

  /** Files by name and content, best first. A room whose agent does not answer is searched on this device. */
  async query(request: SearchRequest, signal?: AbortSignal): Promise<FileResults> {
    const query = await parse(request.query);
    const limit = limitOf(request);
    const reachable =
      request.room === undefined
        ? await this.client.rooms.list()
        : [await this.client.rooms.get(request.room)];
    const rooms = reachable.filter(({ can, agent }) => can.read && agent);
    const answers = await pLimit(PARALLEL_ROOMS).map(rooms, async (room) => ({
      room: room.id,
      roomName: room.name,
      ...(await this.searchRoom(room, { ...request, limit }, query, signal)),
    }));
    const hits = answers.flatMap(({ room, roomName, hits }) =>
      hits.map((hit) => ({ ...hit, room, roomName })),
    );
    return {
      hits: hits.sort((one, other) => other.score - one.score).slice(0, limit),
      total: answers.reduce((sum, { total }) => sum + total, 0),
      sources: answers.map(({ hits, total, ...source }) => source),
    };
  }

  /** Room names and chat, which only this device can read. It works offline. */
  async queryDevice(request: SearchRequest): Promise<DeviceResults> {
    const query = await parse(request.query);
    const isGuest = this.client.principal.kind === 'link';
    const rooms =
      isGuest && request.room ? [await this.client.rooms.get(request.room)] : await this.client.rooms.list();
    const device = await this.deviceSearch();
    return device.searchRoomsAndChat(rooms, query, { ...request, limit: limitOf(request) });
  }

  /** The text that the agent reads from a document. Offline, it is the one last seen. */
  async textOf(room: Id, path: string, signal?: AbortSignal): Promise<ExtractedText> {
    try {
      const content = await this.client.content.open(room, path, { derived: { kind: TEXT_KIND }, signal });
      const text = { ...decode(textSchema, await content.bytes(), 'the text'), version: content.version };
      await this.save(room, path, text).catch(this.client.platform.report);
      return text;
    } catch (error) {
      const isAway = isTransient(error) || hasCode(error, 'drive-unreachable');
      const saved = isAway ? await this.texts.get(room, path) : undefined;
      if (!saved) throw error;
      return saved;
    }
  }

  /** Keeps the text of a document that was just saved on this device, which cannot read it by itself. */
  async keepText({ room, path, version }: CachedFile): Promise<void> {
    const ending = extensionOf(path);
    const isDocument =
      ending.includes('htm') || (familyOf(path) && !isMedia(path) && !PLAIN_ENDINGS.includes(ending));
    if (!isDocument) return;
    const keep = async (): Promise<unknown> =>
      (await this.texts.get(room, path))?.version === version || this.textOf(room, path);
    // Without its text, the file is still found by name.
    await this.keeping(keep).catch(() => undefined);
  }

  /** Drops what this device keeps of a room that the user has left. */
  async forget(room: Id): Promise<void> {
    this.device = undefined;
    await this.texts.forget(room);
  }

  /** Drops the texts whose files are not saved on this device. */
  async forgetPreviews(): Promise<void> {
    await this.texts.trim(await this.cachedKeys(), 0);
  }

  private async searchRoom(
    room: RoomView,
    request: SearchRequest & { limit: number },
    query: Query,
    signal?: AbortSignal,
  ): Promise<RoomAnswer> {
    try {
      this.checkOnline(room);
      return await this.askAgent(room.id, request, signal);
    } catch (error) {
      if (signal?.aborted || !(error instanceof NanoError)) throw error;
      // A refusal is not an absence: what the agent would not show, the saved copies must not either.
      const cached = isTransient(error) || error.code === 'unavailable' ? this.cachedFiles : undefined;
      const found =
        cached && (await (await this.deviceSearch()).searchFiles(cached, room.id, query, request.limit));
      return {
        hits: [],
        total: 0,
        ...found,
        engine: 'device',
        indexing: false,
        full: false,
        problem: toPlainError(error),
      };
    }
  }

  /** Spares each keystroke the retries of a request that cannot arrive. */
  private checkOnline({ agent }: RoomView): void {
    if (this.client.connection.state.status === 'offline')
      throw new NanoError('relay-offline', 'The relay cannot be reached.');
    if (!agent?.online)
      throw new NanoError('agent-offline', 'The computer that shares its files is offline.');
  }

  private async askAgent(
    room: Id,
    { query, limit, folders = false }: SearchRequest & { limit: number },
    signal?: AbortSignal,
  ): Promise<RoomAnswer> {
    // By path, since a change between two pages can move a hit from one to the next.
    const hits = new Map<string, DriveHit>();
    let [offset, ceiling] = [0, 1];
    let page: Page;
    do {
      const params = { query, folders, offset, limit: Math.min(PAGE_HITS, limit - offset) };
      page = await this.client.channels.request(room, queryOperation, params, { signal });
      for (const hit of page.hits) {
        ceiling = Math.min(ceiling, hit.score);
        if (!hits.has(hit.path)) hits.set(hit.path, { ...hit, score: ceiling });
      }
      offset += params.limit;
    } while (offset < Math.min(limit, page.total));
    return { ...page, hits: [...hits.values()] };
  }

  private async save(room: Id, path: string, text: ExtractedText): Promise<void> {
    await this.texts.put(room, path, text);
    await this.texts.trim(await this.cachedKeys(), KEPT_PREVIEWS);
  }

  private async cachedKeys(): Promise<Set<string>> {
    return new Set((await this.cachedFiles?.list())?.map(({ room, path }) => fileKey(room, path)));
  }

  private deviceSearch(): Promise<DeviceSearch> {
    return (this.device ??= import('./device/device-search.ts').then(
      ({ DeviceSearch }) => new DeviceSearch(this.client, this.texts),
    ));
  }
}

/** Loaded by the first search. */
let parseQuery: ((typed: string) => Query) | undefined;

async function parse(typed: string): Promise<Query> {
  parseQuery ??= (await import('./query/parser.ts')).parseQuery;
  return parseQuery(typed);
}

function limitOf({ limit = DEFAULT_HITS }: SearchRequest): number {
  if (Number.isInteger(limit) && limit >= 1 && limit <= MAX_HITS) return limit;
  throw new NanoError('limit-exceeded', `A search gives from 1 to ${MAX_HITS.toLocaleString('en')} hits.`);
}
