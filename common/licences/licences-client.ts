import type { PeerClient } from '../client/peer-client.ts';
import {
  endRenewalCall,
  type Holdings,
  holdingsCall,
  type Licence,
  type Order,
  orderCall,
  redeemCall,
  type Wish,
  withdrawCall,
} from './messages.ts';

/** The account's licences, on a relay whose operator meters agents. */
export class LicencesClient {
  constructor(private readonly client: PeerClient) {}

  holdings(): Promise<Holdings> {
    return this.client.connection.call(holdingsCall, {});
  }

  redeem(code: string): Promise<Licence> {
    return this.client.connection.call(redeemCall, { code });
  }

  order(wish: Wish): Promise<Order> {
    return this.client.connection.call(orderCall, { wish });
  }

  async withdraw(id: string): Promise<void> {
    await this.client.connection.call(withdrawCall, { id });
  }

  endRenewal(key: string): Promise<Licence> {
    return this.client.connection.call(endRenewalCall, { key });
  }
}
