import type { PeerClient } from '../client/peer-client.ts';

export class SearchClient {
  constructor(private readonly client: PeerClient) {}
}
