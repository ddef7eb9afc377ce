import type { PeerClient } from '../client/peer-client.ts';

export type ChatEvents = {
  'chat.changed': { conversation: string };
};

export class ChatClient {
  constructor(private readonly client: PeerClient) {}
}
