import type { PeerClient } from '../client/peer-client.ts';

export class LicencesClient {
  constructor(private readonly client: PeerClient) {}
}
