import type { PeerClient } from '../client/peer-client.ts';

export type DriveEvents = {
  'drives.changed': { room: string; path: string };
};

export class DrivesClient {
  constructor(private readonly client: PeerClient) {}
}
