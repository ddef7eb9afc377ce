import { KeyedQueue } from '../../common/async/keyed-queue.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import { MAX_PENDING_ORDERS } from '../../common/licences/limits.ts';
import {
  type Licence,
  licenceSchema,
  type Order,
  orderSchema,
  type Terms,
  type Token,
  tokenSchema,
  type Wish,
} from '../../common/licences/messages.ts';
import type { Store } from '../../common/store/store.ts';
import { Table } from '../../common/store/table.ts';
import { DAY_MS } from '../accounts/tokens.ts';
import { newCode, readCode } from './codes.ts';

/** The records of licences, tokens and orders. Nano takes no payments: the operator's approval stands for one. */
export class Ledger {
  private readonly licenceTable: Table<Licence>;
  private readonly tokenTable: Table<Token>;
  private readonly orderTable: Table<Order>;
  private readonly changes = new KeyedQueue();

  constructor(private readonly store: Store) {
    this.licenceTable = new Table(store, 'licences.licences', licenceSchema);
    this.tokenTable = new Table(store, 'licences.tokens', tokenSchema);
    this.orderTable = new Table(store, 'licences.orders', orderSchema);
  }

  /** Of one account, or of all. A recurring licence shows the end of its present period. */
  async licences(account: Id = ''): Promise<Licence[]> {
    return (await this.licenceTable.values({ prefix: account })).map(renewed);
  }

  async tokens(buyer: Id): Promise<Token[]> {
    return (await this.tokenTable.values()).filter((token) => token.buyer === buyer);
  }

  /** Newest first. */
  async orders(account: Id = ''): Promise<Order[]> {
    return (await this.orderTable.values({ prefix: account })).sort(
      (one, other) => other.created - one.created,
    );
  }

  async issue(account: Id, terms: Terms, recurring: boolean): Promise<Licence> {
    const licence = newLicence(account, terms, recurring);
    await this.licenceTable.put(keyOf(licence), licence);
    return licence;
  }

  async issueTokens(terms: Terms, count: number): Promise<Token[]> {
    const tokens = newTokens(terms, count);
    await this.store.write(tokens.map((token) => this.tokenTable.putting(token.code, token)));
    return tokens;
  }

  redeem(account: Id, typed: string): Promise<Licence> {
    return this.changes.run('', async () => {
      const token = await this.tokenTable.get(readCode(typed));
      if (!token) throw new NanoError('not-found', 'There is no such token. Check it for typing mistakes.');
      if (token.redeemed) throw new NanoError('already-exists', 'This token has been redeemed already.');
      if (token.expires <= Date.now()) throw new NanoError('expired', 'This token has expired.');
      const licence = { ...newLicence(account, token, false), expires: token.expires };
      await this.store.write([
        this.licenceTable.putting(keyOf(licence), licence),
        this.tokenTable.putting(token.code, { ...token, redeemed: true }),
      ]);
      return licence;
    });
  }

  /** With `account`, only a licence of theirs. */
  change(typedKey: string, fields: Partial<Licence>, account?: Id): Promise<Licence> {
    return this.changes.run('', async () => {
      const licence = (await this.licences(account)).find(({ key }) => key === readCode(typedKey));
      if (!licence) throw new NanoError('not-found', `There is no licence with the key ${typedKey}.`);
      const changed = { ...licence, ...fields };
      await this.licenceTable.put(keyOf(changed), changed);
      return changed;
    });
  }

  order(account: Id, wish: Wish): Promise<Order> {
    return this.changes.run('', async () => {
      if ((await this.orders(account)).filter(isPending).length >= MAX_PENDING_ORDERS) {
        throw new NanoError('limit-exceeded', `At most ${MAX_PENDING_ORDERS} orders can wait for approval.`);
      }
      const order: Order = { id: newCode(2), account, created: Date.now(), wish, status: 'pending' };
      await this.orderTable.put(`${account}/${order.id}`, order);
      return order;
    });
  }

  withdraw(account: Id, id: string): Promise<void> {
    return this.changes.run('', async () => {
      await this.orderTable.delete(`${account}/${(await this.pendingOrder(id, account)).id}`);
    });
  }

  decide(id: string, status: 'approved' | 'declined'): Promise<Order> {
    return this.changes.run('', async () => {
      const order = { ...(await this.pendingOrder(id)), status };
      const { account, wish } = order;
      const writes = [this.orderTable.putting(`${account}/${order.id}`, order)];
      if (status === 'approved' && wish.kind === 'licence') {
        const licence = newLicence(account, wish, wish.recurring);
        writes.push(this.licenceTable.putting(keyOf(licence), licence));
      } else if (status === 'approved' && wish.kind === 'tokens') {
        writes.push(
          ...newTokens(wish, wish.count, account).map((token) => this.tokenTable.putting(token.code, token)),
        );
      }
      await this.store.write(writes);
      return order;
    });
  }

  /** Tokens that the account gave away stay good. */
  async forget(account: Id): Promise<void> {
    await this.licenceTable.clear(account);
    await this.orderTable.clear(account);
  }

  private async pendingOrder(typedId: string, account?: Id): Promise<Order> {
    const order = (await this.orders(account)).filter(isPending).find(({ id }) => id === readCode(typedId));
    if (order) return order;
    throw new NanoError('not-found', `No order ${typedId} is waiting for approval.`);
  }
}

function newLicence(account: Id, { agents, days }: Terms, recurring: boolean): Licence {
  return { key: newCode(4), account, agents, days, expires: Date.now() + days * DAY_MS, recurring };
}

function newTokens({ agents, days }: Terms, count: number, buyer?: Id): Token[] {
  const expires = Date.now() + days * DAY_MS;
  return Array.from({ length: count }, () => ({
    code: newCode(5),
    buyer,
    agents,
    days,
    expires,
    redeemed: false,
  }));
}

function renewed(licence: Licence): Licence {
  const overdue = Date.now() - licence.expires;
  if (!licence.recurring || overdue < 0) return licence;
  const period = licence.days * DAY_MS;
  return { ...licence, expires: licence.expires + (Math.floor(overdue / period) + 1) * period };
}

function keyOf({ account, key }: Licence): string {
  return `${account}/${key}`;
}

function isPending({ status }: Order): boolean {
  return status === 'pending';
}
