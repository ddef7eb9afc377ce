import type { SearchDocument } from '../../common/search/documents.ts';
import type { EngineAnswer, EngineRequest } from '../../common/search/lunr/evaluate.ts';

/** How far an engine has followed the catalog. It is stored with the engine's documents, and lost with them. */
export interface Position {
  /** Names the catalog, and the way in which its words are indexed. */
  generation: string;
  /** The last change that the engine holds. */
  serial: number;
  /** The catalog's last change when the engine was emptied. No removal before that concerns it. */
  since: number;
}

export interface Changes {
  added: SearchDocument[];
  removed: number[];
}

/** An index of the catalog's documents. It holds nothing that cannot be made again from the catalog. */
export interface SearchEngine {
  /** Undefined for an index that is new or damaged. */
  position(): Promise<Position | undefined>;
  empty(position: Position): Promise<void>;
  /** Searches see the changes once it resolves. */
  apply(changes: Changes, position: Position): Promise<void>;
  search(request: EngineRequest): Promise<EngineAnswer>;
}
