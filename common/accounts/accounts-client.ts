import type { PeerClient } from '../client/peer-client.ts';

export type AccountEvents = {
  'accounts.changed': undefined;
};

export class AccountsClient {
  constructor(private readonly client: PeerClient) {}

  /** Takes up the session that this device holds, if any, without waiting for the relay. */
  async resume(): Promise<boolean> {
    return this.client.session !== undefined;
  }
}
