import type { PeerClient } from '../client/peer-client.ts';

export type LinkEvents = {
  'links.changed': { room: string };
};

export class LinksClient {
  constructor(private readonly client: PeerClient) {}
}
