import type { PeerClient } from '../client/peer-client.ts';
import type { Id } from '../encoding/schemas.ts';
import type { CachedFiles } from './device/cached-files.ts';
import { textOperation } from './messages.ts';
import type { ExtractedText } from './results.ts';

export class SearchClient {
  /** Set by a platform that saves files. */
  cachedFiles?: CachedFiles;

  constructor(private readonly client: PeerClient) {}

  async textOf(room: Id, path: string, signal?: AbortSignal): Promise<ExtractedText> {
    return this.client.channels.request(room, textOperation, { path, offset: 0 }, { signal });
  }
}
