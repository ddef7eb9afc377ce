import type { PeerClient } from '../client/peer-client.ts';

export class ContentClient {
  constructor(private readonly client: PeerClient) {}
}
