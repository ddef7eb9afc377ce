import type { PeerClient } from '../client/peer-client.ts';

export type WorkspaceEvents = {
  'workspace.changed': undefined;
};

export class WorkspaceClient {
  constructor(private readonly client: PeerClient) {}
}
