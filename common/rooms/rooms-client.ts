import type { PeerClient } from '../client/peer-client.ts';

export type RoomEvents = {
  'rooms.changed': { room: string };
};

export class RoomsClient {
  constructor(private readonly client: PeerClient) {}
}
