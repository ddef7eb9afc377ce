import { type Deferred, deferred } from '../../common/async/deferred.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';

const MAX_OFFERS = 10_000;
const MAX_OFFERS_PER_ADDRESS = 50;
/** Inside the 60 seconds after which proxies give up on a request. */
const HOLD_MS = 25_000;
/** An agent that still waits renews its offer well before this. */
const OFFER_LIFETIME_MS = 60_000;

interface Offer {
  address: string;
  sealed: Uint8Array;
  answer?: Uint8Array;
  /** Releases the one request that waits for the answer. */
  waiter?: Deferred<void>;
  expiry: NodeJS.Timeout;
}

/** Passes a sealed offer from an agent to its future owner, and the sealed answer back. In memory only. */
export class Pairings {
  private readonly offers = new Map<Id, Offer>();

  /** Resolves to the answer, if there is one by now or, with `wait`, soon. */
  async offer(id: Id, sealed: Uint8Array, address: string, wait: boolean): Promise<Uint8Array | undefined> {
    const offer = this.offers.get(id) ?? this.add(id, sealed, address);
    offer.expiry.refresh();
    if (wait && !offer.answer) {
      offer.waiter?.resolve();
      const waiter = (offer.waiter = deferred());
      const timer = setTimeout(waiter.resolve, HOLD_MS);
      await waiter.promise;
      clearTimeout(timer);
    }
    return offer.answer;
  }

  read(id: Id): Uint8Array {
    return this.open(id).sealed;
  }

  answer(id: Id, sealed: Uint8Array): void {
    const offer = this.open(id);
    offer.answer = sealed;
    offer.waiter?.resolve();
  }

  clear(): void {
    for (const id of [...this.offers.keys()]) this.drop(id);
  }

  private open(id: Id): Offer {
    const offer = this.offers.get(id);
    if (offer && !offer.answer) return offer;
    throw new NanoError('expired', 'This link has been used, or the computer is no longer waiting for it.');
  }

  private add(id: Id, sealed: Uint8Array, address: string): Offer {
    const fromAddress = [...this.offers.values()].filter(
      (offer) => offer.address === address && !offer.answer,
    );
    if (this.offers.size >= MAX_OFFERS || fromAddress.length >= MAX_OFFERS_PER_ADDRESS) {
      const limits = `${MAX_OFFERS_PER_ADDRESS} from one address, ${MAX_OFFERS} in all`;
      throw new NanoError('rate-limited', `Too many computers are waiting to be paired (at most ${limits}).`);
    }
    const expiry = setTimeout(() => this.drop(id), OFFER_LIFETIME_MS).unref();
    const offer = { address, sealed: sealed.slice(), expiry };
    this.offers.set(id, offer);
    return offer;
  }

  private drop(id: Id): void {
    const offer = this.offers.get(id);
    clearTimeout(offer?.expiry);
    offer?.waiter?.resolve();
    this.offers.delete(id);
  }
}
