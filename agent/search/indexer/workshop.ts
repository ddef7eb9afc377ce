import type { Extractors } from '../extract/extractors.ts';
import type { Bell } from './bell.ts';
import type { Catalog } from './catalog.ts';
import type { Disk } from './disk.ts';
import type { FreeSpace } from './free-space.ts';
import type { IndexerSettings } from './messages.ts';

/** What the indexer's loops share. */
export interface Workshop {
  settings: IndexerSettings;
  catalog: Catalog;
  extractors: Extractors;
  space: FreeSpace;
  bell: Bell;
  /** The drives that are shared now. */
  drives: ReadonlySet<string>;
  /** Undefined while the drive is unreachable. */
  diskOf(drive: string): Promise<Disk | undefined>;
  /** Waits until the engines have nearly caught up, so that bulk work never queues before a file just saved. */
  keepPace(): Promise<void>;
  report(error: unknown): void;
}
