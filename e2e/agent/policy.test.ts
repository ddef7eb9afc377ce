import { afterAll, beforeAll, expect, test } from 'vitest';
import { setPasscodeCall } from '../../agent/control/messages.ts';
import { findSocket } from '../../agent/control/socket-client.ts';
import { configureOperation, verifiedListOperation } from '../../common/agents/admin-operations.ts';
import { signVerifiedList } from '../../common/agents/verified-list.ts';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { randomId } from '../../common/crypto/suite.ts';
import type { TestUser } from '../support/accounts.ts';
import { startAgent } from '../support/agent.ts';
import { addMember, openLink } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';

const scratch = new Scratch();
let stack: Stack;
let owner: PeerClient;
let member: TestUser;
let guest: PeerClient;

beforeAll(async () => {
  stack = await startStack(scratch);
  owner = stack.owner.client;
  member = await addMember(stack, 'mia');
  guest = (await openLink(scratch, (await owner.links.create(stack.room, { kind: 'room' })).url)).client;
});
afterAll(() => scratch.dispose());

const outcome = (work: Promise<unknown>) =>
  work.then(
    () => 'ok',
    (error) => error.code,
  );
const whoIsServed = () =>
  Promise.all([owner, member.client, guest].map(({ drives }) => outcome(drives.stat(stack.room, ''))));

test('under restrict nothing passes until a passcode is set, and guesses are slowed across a restart', async () => {
  const handle = await startAgent(scratch, owner, { local: { remote_admin_policy: 'restrict' } });
  const browse = (passcode?: string) =>
    outcome(owner.agents.browse({ agent: handle.id, passcode }, stack.folder));
  expect([await browse(), await browse('12345')]).toEqual(['not-permitted', 'not-permitted']);
  expect(await owner.agents.status(handle.id)).toMatchObject({ policy: 'restrict', passcode: 'none' });

  const local = await findSocket(handle.agent.config.local.pid_dir);
  await local!(setPasscodeCall, { passcode: '12345' });
  expect([await browse(), await browse('12345')]).toEqual(['needs-passcode', 'ok']);
  expect([await browse('1'), await browse('2')]).toEqual(['wrong-passcode', 'wrong-passcode']);
  await handle.stop();
  await handle.start();
  expect([await browse('3'), await browse('12345')]).toEqual(['wrong-passcode', 'rate-limited']);
});

test("under deny the agent's own terminal is the only way", async () => {
  const handle = await startAgent(scratch, owner, { local: { remote_admin_policy: 'deny' } });
  const access = { agent: handle.id, passcode: '12345' };
  const attempts = [
    owner.agents.browse(access, stack.folder),
    owner.agents.createDrive(access, stack.folder),
    owner.agents.deleteDrive(access, stack.folder),
    owner.agents.detach(access, stack.room),
    owner.agents.configure(access, { name: 'Remote' }),
    owner.agents.logs(access, 'access', 1),
    owner.agents.rotateSecrets(access),
  ];
  expect(new Set(await Promise.all(attempts.map(outcome)))).toEqual(new Set(['not-permitted']));
  await handle.run(configureOperation, { name: 'Local' });
  expect(await owner.agents.status(handle.id)).toMatchObject({ name: 'Local', policy: 'deny', drives: [] });
  expect((await owner.agents.get(handle.id)).name).toBe('Local');
});

test('deny_anonymous refuses links, on a channel that was open too', async () => {
  expect(await whoIsServed()).toEqual(['ok', 'ok', 'ok']);
  await stack.agent.run(configureOperation, { denyAnonymous: true });
  expect(await whoIsServed()).toEqual(['ok', 'ok', 'not-permitted']);
  await stack.agent.run(configureOperation, { denyAnonymous: false });
  expect(await whoIsServed()).toEqual(['ok', 'ok', 'ok']);
});

test("require_explicit_peer_trust follows the owner's marks, also those made while the agent was away", async () => {
  await stack.agent.run(configureOperation, { requireExplicitPeerTrust: true });
  expect(await whoIsServed()).toEqual(['ok', 'not-permitted', 'not-permitted']);
  await owner.trust.setVerified(member.id, true);
  await expect.poll(whoIsServed).toEqual(['ok', 'ok', 'not-permitted']);

  await stack.agent.stop();
  await stack.agent.start();
  await expect.poll(whoIsServed).toEqual(['ok', 'ok', 'not-permitted']);

  await stack.agent.stop();
  await expect.poll(async () => (await owner.agents.get(stack.agent.id)).online).toBe(false);
  await owner.trust.setVerified(member.id, false);
  expect(await owner.agents.sendVerified()).toEqual(['Studio PC']);
  await stack.agent.start();
  await expect.poll(whoIsServed).toEqual(['ok', 'not-permitted', 'not-permitted']);
});

test('a list of verified people must be newer, for this agent, and from its owner', async () => {
  const { id } = stack.agent;
  const { serial } = stack.agent.agent.policy.verified;
  const [keys, othersKeys] = [await owner.identity(), await member.client.identity()];
  const lists = [
    signVerifiedList(keys, id, serial, [member.id]),
    signVerifiedList(keys, randomId(), serial + 1, [member.id]),
    signVerifiedList(othersKeys, id, serial + 1, [member.id]),
  ];
  const outcomes = await Promise.all(
    lists.map((list) => outcome(stack.agent.run(verifiedListOperation, { list }))),
  );
  expect(outcomes).toEqual(['rolled-back', 'forged', 'forged']);
});

test('a licence for one agent turns the second away with the reason, until the first has gone', async () => {
  const { relay, agent: first, owner: holder } = await startStack(scratch);
  await first.stop();
  relay.config.licences = true;
  await relay.relay.licences.ledger.issue(holder.id, { agents: 1, days: 30 }, false);
  await first.start();
  await expect(startAgent(scratch, holder.client)).rejects.toMatchObject({ code: 'licence-required' });
  expect(await holder.client.agents.list()).toMatchObject([
    { online: true },
    { online: false, refusal: expect.stringMatching(/licence/) },
  ]);
  await first.stop();
  await expect.poll(() => holder.client.agents.list()).toMatchObject([{ online: false }, { online: true }]);
});
