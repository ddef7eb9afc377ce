import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { certify } from '../../common/agents/certificate.ts';
import type { ListedAgent } from '../../common/agents/messages.ts';
import { PairingSecret } from '../../common/agents/pairing.ts';
import { createIdentity } from '../../common/crypto/identity.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { startAgent, startUnpairedAgent } from '../support/agent.ts';
import { Scratch } from '../support/scratch.ts';
import { type DishonestStack, startDishonestStack } from '../support/stack.ts';

const scratch = new Scratch();
const [impostor, otherOwner] = [createIdentity(), createIdentity()];
let stack: DishonestStack;

beforeAll(async () => void (stack = await startDishonestStack(scratch)));
afterEach(() => stack.dishonest.behave());
afterAll(() => scratch.dispose());

/** From now on the relay lists what `alter` returns. The owner reconnects, and so asks again. */
async function listInstead(alter: (agents: ListedAgent[]) => ListedAgent[]) {
  stack.dishonest.intercept(({ name, type, value }) => {
    if (name === 'agents.list' && type === 'result') value.agents = alter(value.agents);
  });
  const { events } = stack.owner.client.connection;
  const back = new Promise((resolve) => events.on('online', resolve));
  stack.dishonest.cutConnections();
  await back;
}

test.each<[string, (real: ListedAgent) => ListedAgent]>([
  [
    'another box key',
    (real) => ({
      ...real,
      certificate: {
        ...real.certificate,
        agent: { ...real.certificate.agent, boxKey: impostor.bundle.boxKey },
      },
    }),
  ],
  [
    'keys of its own',
    (real) => ({ ...real, id: impostor.id, certificate: { ...real.certificate, agent: impostor.bundle } }),
  ],
  [
    "another owner's agent",
    (real) => ({ ...real, id: impostor.id, certificate: certify(otherOwner, impostor.bundle) }),
  ],
])("row 5: an agent's keys are swapped for %s", async (_, swap) => {
  await listInstead((agents) => agents.map(swap));
  await expect(stack.owner.client.agents.list()).rejects.toMatchObject({ code: 'forged' });
});

test('row 5: a revoked agent is listed again', async () => {
  const { agents } = stack.owner.client;
  const { id, agent } = await startAgent(scratch, stack.owner.client);
  await agents.revoke(id);
  await listInstead((listed) => [...listed, { id, certificate: agent.certificate, online: true }]);
  await expect(agents.get(id)).rejects.toMatchObject({ code: 'not-found' });
});

test('row 5: keys are swapped during pairing, in either direction', async () => {
  const { agent } = await startUnpairedAgent(scratch);
  const guess = new PairingSecret(randomId());
  const token = await agent.pairing.begin(stack.relay.url);
  stack.dishonest.intercept(({ name, type, value }) => {
    if (name !== 'agents.read-pairing' || type !== 'result') return;
    value.offer = guess.sealOffer({
      bundle: impostor.bundle,
      name: 'PC',
      platform: '',
      policy: 'allow',
      wantsPasscode: true,
    });
  });
  await expect(stack.owner.client.agents.acceptPairing(token)).rejects.toMatchObject({ code: 'forged' });

  stack.dishonest.intercept(({ name, type, value }) => {
    if (name !== 'agents.offer-pairing') return;
    if (type === 'call') return void (value.wait = false);
    const certificate = certify(otherOwner, agent.identity.bundle);
    value.answer = guess.sealAnswer({ owner: otherOwner.bundle, username: 'olivia', certificate });
  });
  await agent.pairing.begin(stack.relay.url);
  await expect(agent.pairing.completed()).rejects.toMatchObject({ code: 'forged' });
  expect(agent.pairing.paired).toBeUndefined();
});
