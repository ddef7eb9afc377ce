import type { PeerClient } from '../client/peer-client.ts';

export type AgentEvents = {
  'agents.changed': undefined;
};

export class AgentsClient {
  constructor(private readonly client: PeerClient) {}
}
