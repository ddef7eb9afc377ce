import type { Service } from '../../common/async/service.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import {
  endRenewalCall,
  holdingsCall,
  orderCall,
  redeemCall,
  withdrawCall,
} from '../../common/licences/messages.ts';
import { counted } from '../../common/wording/amounts.ts';
import type { Peer } from '../peers/peer.ts';
import type { Relay } from '../relay.ts';
import { Ledger } from './ledger.ts';

const REVIEW_INTERVAL_MS = 60_000;

/** Meters how many of an account's agents are connected at once, if the operator has switched that on. */
export class Licences implements Service {
  readonly ledger: Ledger;
  /** By owner, in the order in which they came. */
  private readonly seated = new Map<Id, Set<Peer>>();
  private reviewing?: NodeJS.Timeout;

  constructor(private readonly relay: Relay) {
    const ledger = (this.ledger = new Ledger(relay.store));
    const { handlers } = relay.peers;
    handlers.handle(holdingsCall, async (_, { peer }) => {
      const { id } = peer.require('account');
      const [licences, tokens, orders] = await Promise.all([
        ledger.licences(id),
        ledger.tokens(id),
        ledger.orders(id),
      ]);
      const agentsConnected = this.seated.get(id)?.size ?? 0;
      return { enabled: relay.config.licences, agentsConnected, licences, tokens, orders };
    });
    handlers.handle(redeemCall, ({ code }, { peer }) => ledger.redeem(this.customer(peer), code));
    handlers.handle(orderCall, ({ wish }, { peer }) => ledger.order(this.customer(peer), wish));
    handlers.handle(endRenewalCall, ({ key }, { peer }) =>
      ledger.change(key, { recurring: false }, this.customer(peer)),
    );
    handlers.handle(withdrawCall, async ({ id }, { peer }) => {
      await ledger.withdraw(this.customer(peer), id);
      return {};
    });
  }

  async start(): Promise<void> {
    const { accounts, report } = this.relay;
    accounts.events.on('removed', (account) => void this.ledger.forget(account).catch(report));
    this.reviewing = setInterval(() => void this.review().catch(report), REVIEW_INTERVAL_MS);
  }

  async stop(): Promise<void> {
    clearInterval(this.reviewing);
  }

  /** Gives an agent's socket one of its owner's seats until it closes, or says why there is none. */
  async admit(owner: Id, _agent: Id, peer: Peer): Promise<void> {
    if (!this.relay.config.licences) return;
    const seats = await this.seatsOf(owner);
    const seated = this.seated.get(owner) ?? new Set();
    if (seated.size >= seats) throw noSeat(seats);
    peer.closed.throwIfAborted();
    this.seated.set(owner, seated.add(peer));
    peer.closed.addEventListener('abort', () => seated.delete(peer));
  }

  /** Turns away the agents that came last, where licences have ended. */
  async review(): Promise<void> {
    for (const [owner, seated] of this.seated) {
      const seats = await this.seatsOf(owner);
      for (const peer of [...seated].slice(seats)) peer.close(noSeat(seats));
    }
  }

  private async seatsOf(owner: Id): Promise<number> {
    const running = (await this.ledger.licences(owner)).filter(({ expires }) => expires > Date.now());
    return running.reduce((sum, { agents }) => sum + agents, 0);
  }

  private customer(peer: Peer): Id {
    const { id } = peer.require('account');
    if (this.relay.config.licences) return id;
    throw new NanoError('unsupported', 'This relay does not use licences.');
  }
}

function noSeat(seats: number): NanoError {
  const reason =
    seats === 0
      ? "This relay asks for a licence, and this computer's owner has none that is running."
      : `The owner's licences allow ${counted(seats, 'computer')} at once, and there is no seat left.`;
  return new NanoError('licence-required', `${reason} See Licences in the app's settings.`);
}
