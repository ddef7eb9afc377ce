import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import path from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { findLocalAgent } from '../../agent/terminal/agent/local-agent.ts';
import { agentPlace } from '../../agent/terminal/agent/place.ts';
import { PASSWORD } from '../support/accounts.ts';
import { run, runJson, startCommand } from '../support/command.ts';
import { Scratch } from '../support/scratch.ts';

const scratch = new Scratch();
afterEach(() => scratch.dispose());

const env = { NANO_EMAIL: 'olivia@example.org', NANO_PASSWORD: PASSWORD };
const ONE_LINE = /^nano-share: .*\n$/;
const LISTENING = '0A';

async function startUp(home: string, args: string[]) {
  const command = startCommand(scratch, home, ['up', '--search', 'lunr', ...args], { env });
  return { ...command, url: (await command.waitFor(/^Ready: (\S+)\n/m))[1]! };
}

const pidIn = (folder: string) => Number(readFileSync(path.join(folder, 'nano.pid'), 'utf8'));
const pidsOf = (home: string) => [pidIn(path.join(home, 'relay')), pidIn(path.join(home, 'agent/data/pid'))];

/** A process that has ended but was not collected yet counts as gone. */
function isRunning(pid: number) {
  try {
    return !execFileSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).startsWith('Z');
  } catch {
    return false;
  }
}

/** The TCP ports on which a process listens, from Linux's own tables. */
function portsOf(pid: number) {
  const held = readdirSync(`/proc/${pid}/fd`).flatMap((descriptor) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${descriptor}`);
    } catch {
      return []; // It was closed meanwhile.
    }
  });
  return ['/proc/net/tcp', '/proc/net/tcp6']
    .filter((table) => existsSync(table))
    .flatMap((table) => readFileSync(table, 'utf8').trim().split('\n'))
    .map((row) => row.trim().split(/\s+/))
    .filter((fields) => fields[3] === LISTENING && held.includes(`socket:[${fields[9]}]`))
    .map((fields) => parseInt(fields[1]!.split(':')[1]!, 16));
}

async function connectionOf(home: string) {
  return (await findLocalAgent(agentPlace({ home, hasOwnHome: true })))?.connection.status;
}

async function occupy(port = 0) {
  const server = createServer().listen(port, '127.0.0.1');
  await once(server, 'listening');
  scratch.defer(() => server.close());
  return (server.address() as AddressInfo).port;
}

test('unattended, it shares a folder, outlasts its parts, takes them with it, and comes back on another port', async () => {
  const home = scratch.folder();
  const folder = path.join(scratch.folder(), 'Plans 2026');
  mkdirSync(folder);
  writeFileSync(path.join(folder, 'roof.txt'), 'flat roof');
  const list = () => runJson(home, ['ls', 'Plans 2026:']);
  const listed = [expect.objectContaining({ name: 'roof.txt', size: 9 })];

  const first = await startUp(home, [`${folder}/`, '--port', '0']);
  expect(first.output.stdout).toMatch(/^Ready: http:\/\/localhost:\d+\/\n$/);
  expect(await list()).toEqual(listed);
  const status = await runJson(home, ['status']);
  expect(status).toMatchObject({
    url: first.url,
    account: 'olivia',
    agent: { online: true, policy: 'restrict', passcode: 'none' },
    index: { engine: 'lunr', files: expect.any(Number), pending: expect.any(Number) },
    drives: [{ path: folder, rooms: [{ name: 'Plans 2026' }] }],
  });
  if (process.platform === 'linux') {
    const [relayPorts, agentPorts] = pidsOf(home).map(portsOf);
    expect({ relayPorts, agentPorts }).toEqual({
      relayPorts: [Number(new URL(first.url).port)],
      agentPorts: [],
    });
  }
  expect(await run(home, ['up'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('already running'),
  });

  for (const pid of pidsOf(home)) process.kill(pid, 'SIGKILL');
  await expect.poll(() => connectionOf(home), { timeout: 90_000 }).toBe('online');
  expect(await list()).toEqual(listed);
  const parts = pidsOf(home);
  await first.stop('SIGKILL');
  await expect.poll(() => parts.filter(isRunning)).toEqual([]);

  await occupy(Number(new URL(first.url).port));
  const second = await startUp(home, [folder, '--port', '0']);
  expect(await runJson(home, ['status'])).toMatchObject({ url: second.url, drives: status.drives });
  expect(await run(home, ['agent', 'stop'])).toMatchObject({ code: 0 });
  expect(await second.ended).toMatchObject({ code: 0 });
}, 300_000);

test('a busy port gives one clear line', async () => {
  const port = await occupy();
  expect(await run(scratch.folder(), ['up', '--port', String(port)])).toEqual({
    code: 1,
    stdout: '',
    stderr: `nano-share: Port ${port} is in use. Choose another with --port.\n`,
  });
});

test('wrong input is refused in one line, before anything is made', async () => {
  const home = path.join(scratch.folder(), 'home');
  const refusals: [string[], object, string][] = [
    [[`${home}-missing`], env, 'There is no folder'],
    [[path.dirname(home)], env, "Nano's own data"],
    [['--port', '70000'], env, 'from 0 to 65535'],
    [[], { NANO_EMAIL: env.NANO_EMAIL }, 'Set both'],
  ];
  for (const [args, given, cause] of refusals) {
    const { code, stderr } = await run(home, ['up', ...args], { env: { ...given } });
    expect([code, stderr]).toEqual([1, expect.stringMatching(ONE_LINE)]);
    expect(stderr).toContain(cause);
  }
  expect(existsSync(home)).toBe(false);
});
