import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { agentSignInCall, offerPairingCall, revokeAgentCall } from '../../common/agents/messages.ts';
import { httpCall } from '../../common/connection/http-call.ts';
import { RelayConnection } from '../../common/connection/relay-connection.ts';
import { createIdentity } from '../../common/crypto/identity.ts';
import { sign } from '../../common/crypto/signature.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { shareFolder } from '../../common/agents/sharing.ts';
import { signUp, type TestUser } from '../support/accounts.ts';
import { startAgent, startUnpairedAgent } from '../support/agent.ts';
import { Scratch } from '../support/scratch.ts';
import { type DishonestStack, startDishonestStack } from '../support/stack.ts';

const scratch = new Scratch();
let stack: DishonestStack;
let stranger: TestUser;

beforeAll(async () => {
  stack = await startDishonestStack(scratch);
  stranger = await signUp(scratch, stack.relay, 'sam');
});
afterAll(() => scratch.dispose());

test('a link pairs once, sets the first passcode, and shows the relay neither', async () => {
  const { agents } = stack.owner.client;
  const handle = await startUnpairedAgent(scratch, { local: { remote_admin_policy: 'restrict' } });
  const token = await handle.agent.pairing.begin(stack.relay.url);
  expect(await agents.readPairing(token)).toMatchObject({ name: 'Studio PC', wantsPasscode: true });
  await expect(agents.readPairing(token.slice(0, 40))).rejects.toThrow('incomplete');

  const paired = await agents.acceptPairing(token, { name: 'Attic server', passcode: '9753 1864' });
  expect(paired).toMatchObject({ id: handle.id, name: 'Attic server', online: true });
  expect(handle.agent.owner.id).toBe(stack.owner.id);
  await agents.checkAccess({ agent: handle.id, passcode: '97531864' });
  await expect(stranger.client.agents.acceptPairing(token)).rejects.toMatchObject({ code: 'expired' });
  await expect(handle.agent.pairing.begin(stack.relay.url)).rejects.toThrow('paired with olivia already');

  expect(readFileSync(handle.remoteFile, 'utf8')).not.toContain('97531864');
  for (const secret of [token, '97531864', 'Attic server'])
    expect(stack.dishonest.carried().includes(secret)).toBe(false);
});

test('a link survives a restart of the relay, and agents come back by themselves', async () => {
  const { agents } = stack.owner.client;
  const handle = await startUnpairedAgent(scratch);
  const token = await handle.agent.pairing.begin(stack.relay.url);
  await stack.relay.stop();
  await stack.relay.start();
  await expect
    .poll(() =>
      agents.readPairing(token).then(
        () => true,
        () => false,
      ),
    )
    .toBe(true);
  await agents.acceptPairing(token);
  await expect.poll(async () => (await agents.get(stack.agent.id)).online).toBe(true);
});

test('the list follows an agent that goes and returns, and keeps its name', async () => {
  const look = () => stack.owner.client.agents.get(stack.agent.id);
  await stack.agent.stop();
  await expect.poll(look).toMatchObject({ online: false, name: 'Studio PC', lastSeen: expect.any(Number) });
  await stack.agent.start();
  await expect.poll(look).toMatchObject({ online: true });
});

test('nobody else sees, manages or revokes an agent, or signs in with its certificate', async () => {
  const { client } = stranger;
  const agent = stack.agent.id;
  expect(await client.agents.list()).toEqual([]);
  await expect(client.agents.status(agent)).rejects.toMatchObject({ code: 'not-found' });
  await expect(client.connection.call(revokeAgentCall, { agent })).rejects.toMatchObject({
    code: 'not-found',
  });

  const connection = new RelayConnection(client.platform.transport, () => undefined);
  connection.start(async (rpc, { challenge }) => {
    const signature = sign(createIdentity().signing, 'agent/relay-sign-in', {
      challenge,
      owner: stack.owner.id,
    });
    await rpc.call(agentSignInCall, { certificate: stack.agent.agent.certificate, signature });
  });
  await expect(connection.ready()).rejects.toMatchObject({ code: 'forged' });
});

test('a revoked agent leaves its rooms and cannot come back', async () => {
  const { client } = stack.owner;
  const handle = await startAgent(scratch, client);
  const room = await shareFolder(client, handle, { folder: scratch.folder(), name: 'Archive', links: false });
  await client.agents.revoke(handle.id);
  expect((await client.rooms.get(room)).agent).toBeUndefined();
  expect((await client.agents.list()).map(({ id }) => id)).not.toContain(handle.id);
  await handle.stop();
  await handle.start();
  expect(handle.agent.connection.state).toMatchObject({ status: 'stopped', error: { code: 'revoked' } });
});

test('an agent is away while its owner is suspended, and revoked with their account', async () => {
  const { agent } = await startAgent(scratch, stranger.client);
  const { operator } = stack.relay.relay.accounts;
  await operator.suspend('sam');
  await expect.poll(() => agent.connection.state.error?.code).toBe('suspended');
  await operator.unsuspend('sam');
  await expect.poll(() => agent.connection.state.status).toBe('online');
  await operator.remove('sam');
  await expect.poll(() => agent.connection.state.error?.code).toBe('revoked');
});

test('offers from one address are limited', async () => {
  const offer = () =>
    httpCall(stack.owner.client.platform.transport, offerPairingCall, {
      pairing: randomId(),
      offer: new Uint8Array(8),
      wait: false,
    });
  await Promise.all(Array.from({ length: 50 }, offer));
  await expect(offer()).rejects.toThrow('50 from one address');
});
