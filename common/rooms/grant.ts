import type { Id } from '../encoding/schemas.ts';

/**
 * What an operation on an agent needs. `read` lists, downloads and searches. `upload` adds a file without
 * seeing or replacing any. `write` changes anything. `member` asks for changes to the room itself.
 */
export type Right = 'read' | 'upload' | 'write' | 'member';

/** What a principal may do in a room's drive, by the graph as it stands now. */
export interface Grant {
  rights: readonly Right[];
  /** The folder or file that the principal sees as the drive's top. Empty for the whole drive. */
  root: string;
  /** For an upload-only link: the most bytes that all its uploads may add up to. */
  uploadLimit?: number;
  /** The present epoch, from which content keys derive. */
  epoch: Id;
}
