import { chmodSync, copyFileSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { Agent } from '../../agent/agent.ts';
import { describeCall } from '../../agent/control/messages.ts';
import { findSocket } from '../../agent/control/socket-client.ts';
import * as machine from '../../agent/secrets/machine-id.ts';
import { rotateSecretsOperation } from '../../common/agents/admin-operations.ts';
import { toBase64Url } from '../../common/encoding/bytes.ts';
import { encode } from '../../common/encoding/cbor.ts';
import { startUnpairedAgent } from '../support/agent.ts';
import { run } from '../support/command.ts';
import { Scratch } from '../support/scratch.ts';

const scratch = new Scratch();
afterEach(async () => {
  vi.restoreAllMocks();
  await scratch.dispose();
});

test('a second agent on the same data folder is refused, and the first goes on', async () => {
  const { agent, options } = await startUnpairedAgent(scratch);
  const place = { ...options.place, localFile: path.join(scratch.folder(), 'local.yml') };
  await expect(Agent.start({ ...options, place })).rejects.toThrow(
    `already running on ${agent.config.dataDir}`,
  );
  const call = await findSocket(agent.config.local.pid_dir);
  expect(await call!(describeCall, {})).toMatchObject({ id: agent.identity.id });
});

test('only its user can open the socket, however long the path to it, and it goes with the agent', async () => {
  const short = await startUnpairedAgent(scratch);
  const { pid_dir } = short.agent.config.local;
  for (const name of ['', 'control.sock', 'control.cbor'])
    expect(statSync(path.join(pid_dir, name)).mode & 0o077).toBe(0);
  expect(readFileSync(path.join(pid_dir, 'nano.pid'), 'utf8')).toBe(`${process.pid}\n`);

  const long = await startUnpairedAgent(scratch, { local: { pid_dir: 'p'.repeat(150) } });
  expect(await findSocket(long.agent.config.local.pid_dir)).toBeDefined();
  await long.stop();
  expect(await findSocket(long.agent.config.local.pid_dir)).toBeUndefined();
});

test('secrets last until they are rotated, and a copy gets new ones on another agent or machine', async () => {
  const handle = await startUnpairedAgent(scratch);
  const secret = () => toBase64Url(handle.agent.contentSecret);
  const restart = () => handle.stop().then(handle.start);
  const first = secret();
  expect(readFileSync(handle.remoteFile, 'utf8')).not.toContain(first);
  await restart();
  expect(secret()).toBe(first);

  const copy = await startUnpairedAgent(scratch);
  await copy.stop();
  copyFileSync(handle.remoteFile, copy.remoteFile);
  await copy.start();
  expect(toBase64Url(copy.agent.contentSecret)).not.toBe(first);

  await handle.run(rotateSecretsOperation, {});
  const rotated = secret();
  await restart();
  expect([rotated === first, secret()]).toEqual([false, rotated]);

  vi.spyOn(machine, 'machineId').mockResolvedValue('another machine');
  chmodSync(handle.remoteFile, 0o444);
  await restart();
  expect(secret()).not.toBe(rotated);
});

test('a damaged database is named with its remedy, and repair keeps the identity', async () => {
  const handle = await startUnpairedAgent(scratch);
  await handle.stop();
  writeFileSync(path.join(handle.agent.config.dataDir, 'db/CURRENT'), 'rubbish');
  await expect(handle.start()).rejects.toThrow('nano-share agent repair');
  expect(await run(handle.home, ['agent', 'repair', '--yes'])).toMatchObject({ code: 0 });
  await handle.start();
  expect(handle.agent.identity.id).toBe(handle.id);
});

test('a damaged identity is never replaced silently, nor is one from a newer Nano', async () => {
  const handle = await startUnpairedAgent(scratch);
  await handle.stop();
  const file = path.join(handle.agent.config.dataDir, 'identity.cbor');
  for (const content of [readFileSync(file).subarray(0, 40), Buffer.alloc(0)]) {
    writeFileSync(file, content);
    await expect(handle.start()).rejects.toThrow(`${file} is damaged`);
    expect(readFileSync(file)).toEqual(content);
  }
  writeFileSync(file, encode({ format: 2 }));
  await expect(handle.start()).rejects.toThrow('written by a newer Nano');
});

test('what a killed agent leaves in pid_dir does not stop the next', async () => {
  const handle = await startUnpairedAgent(scratch);
  await handle.stop();
  const { pid_dir } = handle.agent.config.local;
  mkdirSync(pid_dir, { recursive: true });
  for (const name of ['control.sock', 'control.cbor', 'nano.pid'])
    writeFileSync(path.join(pid_dir, name), 'stale');
  await handle.start();
  expect(await findSocket(pid_dir)).toBeDefined();
});
