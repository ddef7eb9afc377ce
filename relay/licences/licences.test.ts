import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { signUp, type TestUser } from '../../e2e/support/accounts.ts';
import { startAgent, startUnpairedAgent } from '../../e2e/support/agent.ts';
import { startRelay, type TestRelay } from '../../e2e/support/relay.ts';
import { Scratch } from '../../e2e/support/scratch.ts';
import { DAY_MS } from '../accounts/tokens.ts';

const scratch = new Scratch();
let relay: TestRelay;
let ada: TestUser;
let ben: TestUser;

beforeAll(async () => {
  relay = await startRelay(scratch, { licences: true });
  ada = await signUp(scratch, relay, 'ada');
  ben = await signUp(scratch, relay, 'ben');
});
afterEach(() => void vi.useRealTimers());
afterAll(() => scratch.dispose());

const skipDays = (days: number) => vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + days * DAY_MS });

test('a licence for one agent turns the second away with the reason, until there is a seat', async () => {
  const owner = await signUp(scratch, relay, 'olivia');
  const { licences } = relay.relay;
  await licences.ledger.issue(owner.id, { agents: 1, days: 30 }, false);
  const first = await startAgent(scratch, owner.client);
  const second = await startUnpairedAgent(scratch);
  await owner.client.agents
    .acceptPairing(await second.agent.pairing.begin(relay.url), {})
    .catch(() => undefined);
  await expect.poll(() => second.agent.connection.state.error?.message).toMatch(/allow 1 computer at once/);

  const { key } = await licences.ledger.issue(owner.id, { agents: 1, days: 30 }, false);
  await second.agent.connection.ready();
  expect(await owner.client.licences.holdings()).toMatchObject({ agentsConnected: 2 });

  await licences.ledger.change(key, { expires: Date.now() });
  await licences.review();
  await expect.poll(() => second.agent.connection.state.error?.code).toBe('licence-required');
  expect(first.agent.connection.state.status).toBe('online');
});

test('ordered tokens run from their issue, and each is redeemed once, however it is typed', async () => {
  const { id } = await ada.client.licences.order({ kind: 'tokens', count: 2, agents: 3, days: 10 });
  expect((await ada.client.licences.holdings()).tokens).toEqual([]);
  await relay.relay.licences.ledger.decide(id, 'approved');
  const [token, spare] = (await ada.client.licences.holdings()).tokens;

  skipDays(4);
  const typed = ` ${token.code.toLowerCase().replaceAll('-', '\u2013').replaceAll('o', '0')}\n`;
  expect(await ben.client.licences.redeem(typed)).toMatchObject({
    account: ben.id,
    agents: 3,
    expires: token.expires,
  });
  await expect(ada.client.licences.redeem(token.code)).rejects.toThrow('redeemed already');
  await expect(ada.client.licences.redeem('nonsense')).rejects.toThrow('no such token');
  skipDays(7);
  await expect(ada.client.licences.redeem(spare.code)).rejects.toThrow('expired');
});

test('a recurring licence renews until its holder, and nobody else, stops that', async () => {
  const { id } = await ada.client.licences.order({ kind: 'licence', recurring: true, agents: 1, days: 30 });
  await relay.relay.licences.ledger.decide(id, 'approved');
  const [{ key, expires }] = (await ada.client.licences.holdings()).licences;
  skipDays(65);
  await expect(ben.client.licences.endRenewal(key)).rejects.toMatchObject({ code: 'not-found' });
  await ada.client.licences.endRenewal(key);
  skipDays(65);
  expect((await ada.client.licences.holdings()).licences).toMatchObject([{ expires: expires + 60 * DAY_MS }]);
});

test('an order is decided once, and only ten can wait', async () => {
  const wish = { kind: 'licence', recurring: false, agents: 1, days: 1 } as const;
  const orders = await Promise.all(Array.from({ length: 10 }, () => ben.client.licences.order(wish)));
  await expect(ben.client.licences.order(wish)).rejects.toThrow('At most 10');
  await ben.client.licences.withdraw(orders[0].id);
  await relay.relay.licences.ledger.decide(orders[1].id, 'declined');
  for (const { id } of orders.slice(0, 2)) {
    await expect(relay.relay.licences.ledger.decide(id, 'approved')).rejects.toMatchObject({
      code: 'not-found',
    });
  }
});
