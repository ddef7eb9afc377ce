import type { PeerClient } from '../client/peer-client.ts';

export type ChannelEvents = {
  'channels.closed': { agent: string };
};

export class ChannelsClient {
  constructor(private readonly client: PeerClient) {}
}
