import type { PeerClient } from '../client/peer-client.ts';

export type TrustEvents = {
  'trust.changed': undefined;
};

export class TrustClient {
  constructor(private readonly client: PeerClient) {}
}
