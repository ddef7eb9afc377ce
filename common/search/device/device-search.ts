import { KeyedQueue } from '../../async/keyed-queue.ts';
import type { PeerClient } from '../../client/peer-client.ts';
import type { Id } from '../../encoding/schemas.ts';
import type { RoomView } from '../../rooms/room-view.ts';
import { planQuery } from '../query/plan.ts';
import type { Query } from '../query/query.ts';
import type { DeviceResults, DriveHit, MessageHit, RoomHit, SearchRequest } from '../results.ts';
import { LANGUAGES } from '../words/forms.ts';
import type { CachedFiles } from './cached-files.ts';
import { FileSearch } from './file-search.ts';
import { MemoryIndex } from './memory-index.ts';
import { MessageSearch } from './message-search.ts';
import type { SavedTexts } from './saved-texts.ts';

/** Lunr on this device, for one session. Its indexes are in memory, and are built by the first search. */
export class DeviceSearch {
  readonly messages: MessageSearch;
  private readonly files: FileSearch;
  private readonly languages = LANGUAGES.filter(
    (language) => language === 'en' || language === deviceLanguage(),
  );
  private readonly turns = new KeyedQueue();

  constructor(
    private readonly client: PeerClient,
    texts: SavedTexts,
  ) {
    this.messages = new MessageSearch(client, this.languages);
    this.files = new FileSearch(texts, this.languages);
  }

  searchFiles(
    cached: CachedFiles,
    room: Id,
    query: Query,
    limit: number,
  ): Promise<{ hits: DriveHit[]; total: number }> {
    return this.turns.run('files', () => this.files.search(cached, room, query, limit));
  }

  /** `rooms` are all that the user can reach. With `room`, just that room's chat is searched. */
  async searchRoomsAndChat(
    rooms: RoomView[],
    query: Query,
    { room: only, limit, allMessages = false }: SearchRequest & { limit: number },
  ): Promise<DeviceResults> {
    const dialogues = rooms.some(({ link }) => link)
      ? []
      : await this.client.chat.dialogues().catch(() => []);
    const chats: MessageHit['chat'][] = [
      ...rooms.filter(({ can }) => can.chat).map(({ id }) => ({ kind: 'room', id }) as const),
      ...dialogues.map((id) => ({ kind: 'dialogue', id }) as const),
    ];
    const scope = only === undefined ? undefined : ({ kind: 'room', id: only } as const);
    const { hits, total, hasOlder } = await this.turns.run('chat', () =>
      this.messages.search(chats, scope, query, { limit, allMessages }),
    );
    const names = new Map(rooms.map(({ id, name }) => [id, name]));
    return {
      rooms: only === undefined ? await this.searchNames(rooms, query, limit) : [],
      messages: hits.map((hit) => ({
        ...hit,
        roomName: hit.chat.kind === 'room' ? names.get(hit.chat.id) : undefined,
      })),
      messageTotal: total,
      hasOlderMessages: hasOlder,
    };
  }

  private async searchNames(rooms: RoomView[], query: Query, limit: number): Promise<RoomHit[]> {
    const index = new MemoryIndex<RoomView>(this.languages);
    await index.update(new Map(rooms.map((room) => [room.id, room])), ({ name }, id) => ({
      id,
      name,
      text: '',
      labels: ['room'],
    }));
    const { hits } = index.search(query, planQuery(query, this.languages), 'room', limit);
    return hits.map(([{ id }, { name }]) => ({ room: id, name }));
  }
}

function deviceLanguage(): string | undefined {
  return Intl.DateTimeFormat().resolvedOptions().locale.split('-')[0];
}
