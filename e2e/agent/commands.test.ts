import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { signUp, type TestUser } from '../support/accounts.ts';
import { startAgent, startUnpairedAgent } from '../support/agent.ts';
import { run, runJson, startCommand } from '../support/command.ts';
import { startRelay, type TestRelay } from '../support/relay.ts';
import { Scratch } from '../support/scratch.ts';

const scratch = new Scratch();
let relay: TestRelay;
let owner: TestUser;

beforeAll(async () => {
  relay = await startRelay(scratch);
  owner = await signUp(scratch, relay, 'olivia');
});
afterAll(() => scratch.dispose());

test('an agent is paired by sign-in and managed at its terminal, and so is another from there', async () => {
  const { home, id, agent } = await startUnpairedAgent(scratch, { local: { remote_admin_policy: 'deny' } });
  const env = { NANO_EMAIL: owner.email, NANO_PASSWORD: owner.password };
  expect(await runJson(home, ['agent', 'pair', relay.url], { env })).toMatchObject({ id, owner: 'olivia' });

  const folder = scratch.folder();
  const { id: room } = await owner.client.rooms.create({ name: 'Studio' });
  const unconfirmed = await run(home, ['agent', 'attach', '.', 'Studio'], { cwd: folder });
  expect([unconfirmed.code, unconfirmed.stderr]).toEqual([1, expect.stringMatching(/to olivia\?.*--yes/)]);
  await runJson(home, ['agent', 'attach', '.', 'Studio', '--yes'], { cwd: folder });
  expect(agent.config.remote.drives).toEqual([{ path: folder, rooms: [room] }]);

  const other = await startAgent(scratch, owner.client, {
    local: { remote_admin_policy: 'restrict' },
    remote: { name: 'Server' },
    passcode: '13579',
  });
  const attachThere = ['agent', 'attach', scratch.folder(), 'Studio', '-y', '--computer', 'server'];
  expect((await run(home, attachThere)).stderr).toContain('NANO_PASSCODE');
  await runJson(home, attachThere, { env: { NANO_PASSCODE: '13579' } });
  expect((await run(home, ['status'])).stdout).toContain('Two computers claim the room "Studio"');
  await runJson(home, ['agent', 'delete-drive', folder]);
  expect(agent.config.remote.drives).toEqual([]);
  expect((await owner.client.rooms.get(room)).agent?.id).toBe(other.id);

  await runJson(home, ['agent', 'revoke', 'Server', '--yes']);
  expect(await runJson(home, ['agent', 'list'])).toMatchObject([{ id, online: true }]);
});

test('a second instance is paired by link and set up while stopped, then runs from its own local.yml', async () => {
  const home = scratch.folder();
  const agent = ['agent', '--config', path.join(scratch.folder(), 'local.yml')];
  const pairing = startCommand(scratch, home, [...agent, 'pair', relay.url, '--link']);
  const { id } = await owner.client.agents.acceptPairing((await pairing.waitFor(/#\/pair\/(\w+)\n/))[1]!);
  expect(await pairing.ended).toMatchObject({ code: 0, stdout: 'Paired with olivia.\n' });
  await runJson(home, [...agent, 'passcode'], { env: { NANO_PASSCODE: '24680' } });

  const running = startCommand(scratch, home, [...agent, 'run', '--search', 'lunr']);
  await running.waitFor(/^Ready: /m);
  await owner.client.agents.checkAccess({ agent: id, passcode: '24680' });
  expect((await run(home, [...agent, 'unpair', '-y'])).stderr).toContain('The agent is running');
  expect(await runJson(home, [...agent, 'logs', '--access'])).toMatchObject([
    { operation: 'agent.check-access' },
  ]);
  expect(await running.stop()).toMatchObject({ code: 0 });
  await runJson(home, [...agent, 'unpair', '-y']);
});

test('a wrong setting stops the agent with one line that names the file and the line', async () => {
  const file = path.join(scratch.folder(), 'local.yml');
  writeFileSync(file, Buffer.from('\ufeff# Mine\r\nremote_admin_policy: sometimes\r\n', 'utf16le'));
  expect(await run(scratch.folder(), ['agent', 'run', '--config', file])).toEqual({
    code: 1,
    stdout: '',
    stderr: `nano-share: ${file}, line 2: remote_admin_policy must be one of: allow, restrict, deny.\n`,
  });
});
