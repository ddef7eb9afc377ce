import pLimit from 'p-limit';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import type { Entry, Walked } from '../../../common/drive/entry.ts';
import { joinPath, nameOf, parentOf } from '../../../common/drive/path.ts';
import { hasCode } from '../../../common/errors.ts';
import type { Place } from './place.ts';
import type { Tally } from './tally.ts';

const FOLDERS_AT_ONCE = 32;

/** The folder that a tree is copied into. It lists only the parts that the tree touches, and each once. */
export class RemoteFolder {
  private readonly listings = new Map<string, Promise<Map<string, Entry>>>();

  constructor(
    private readonly client: PeerClient,
    private readonly place: Pick<Place, 'room' | 'path'>,
  ) {}

  /** What was there before the copy began, by name. */
  listing(path: string): Promise<Map<string, Entry>> {
    const listing = this.listings.get(path) ?? this.fetch(path);
    this.listings.set(path, listing);
    return listing;
  }

  /** The agent may have stored the name in another Unicode form. */
  async entry(path: string): Promise<Entry | undefined> {
    const [entries, name] = [await this.listing(parentOf(path)), nameOf(path)];
    return entries.get(name) ?? entries.get(name.normalize('NFC')) ?? entries.get(name.normalize('NFD'));
  }

  /** Makes the empty folders, and gives all their times. Call it last, as each new file moves its folder's. */
  async finishFolders(steps: Walked[], tally: Tally): Promise<void> {
    const { room } = this.place;
    const levels: Walked[][] = [];
    for (const step of steps) {
      if (step.entry.type === 'folder') (levels[step.path.split('/').length] ??= []).push(step);
    }
    for (const level of levels.filter(Boolean).reverse()) {
      await pLimit(FOLDERS_AT_ONCE).map(level, ({ path, entry: { modified } }) =>
        this.client.drives
          .mkdir(room, joinPath(this.place.path, path), { parents: true, modified })
          .catch((error: unknown) => tally.fail(path, error)),
      );
    }
  }

  private async fetch(path: string): Promise<Map<string, Entry>> {
    if (path !== '' && (await this.entry(path))?.type !== 'folder') return new Map();
    try {
      const { room, path: top } = this.place;
      const { entries } = await this.client.drives.list(room, joinPath(top, path), { fresh: true });
      return new Map(entries.map((entry) => [entry.name, entry]));
    } catch (error) {
      if (!hasCode(error, 'not-found')) throw error;
      return new Map();
    }
  }
}
