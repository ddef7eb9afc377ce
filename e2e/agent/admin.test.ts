import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { rivalClaims } from '../../common/agents/claims.ts';
import { utf8 } from '../../common/encoding/bytes.ts';
import { signUp } from '../support/accounts.ts';
import { startAgent } from '../support/agent.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';

const scratch = new Scratch();
let stack: Stack;
let client: Stack['owner']['client'];
let access: { agent: string };

beforeAll(async () => {
  stack = await startStack(scratch, { local: { log_config: { level: 'debug' } }, passcode: '86420975' });
  client = stack.owner.client;
  access = { agent: stack.agent.id };
});
afterAll(() => scratch.dispose());

const namesIn = async (room: string) =>
  (await client.drives.list(room, '', { fresh: true })).entries.map(({ name }) => name);

function folderWith(name: string) {
  const folder = scratch.folder();
  writeFileSync(path.join(folder, name), name);
  return folder;
}

test('the picker lists folders only, in natural order, and says which cannot be a drive', async () => {
  const top = folderWith('file.txt');
  for (const name of ['b10', 'b2', '.hidden', '<b>&🎂']) mkdirSync(path.join(top, name));
  symlinkSync('b2', path.join(top, 'linked'));
  symlinkSync('nowhere', path.join(top, 'dangling'));
  const listing = await client.agents.browse(access, `${top}/`);
  expect(listing).toMatchObject({
    path: top,
    parent: path.dirname(top),
    folders: ['<b>&🎂', 'b2', 'b10', 'linked'],
  });
  expect(listing.refusal).toBeUndefined();

  const own = stack.agent.agent.config.dataDir;
  expect(await client.agents.browse(access, own)).toMatchObject({
    folders: [],
    refusal: expect.stringContaining('own data'),
  });
  await expect(client.agents.createDrive(access, own)).rejects.toMatchObject({ code: 'not-permitted' });
  await expect(client.agents.createDrive(access, `${top}/missing`)).rejects.toMatchObject({
    code: 'not-found',
  });
  await expect(client.agents.createDrive(access, `${top}/file.txt`)).rejects.toMatchObject({
    code: 'not-a-folder',
  });
});

test('a drive serves several rooms until it is detached or deleted, and its folder stays', async () => {
  const folder = folderWith('plan.txt');
  const first = await client.agents.shareFolder(access, { folder, name: 'First', links: false });
  const second = await client.agents.shareFolder(access, {
    folder: `${folder}/`,
    name: 'Second',
    links: false,
  });
  expect((await client.agents.status(access.agent)).drives).toContainEqual({
    path: folder,
    rooms: [{ id: first }, { id: second }],
  });
  expect(stack.agent.agent.config.remote.room_blocks[first]).toEqual((await client.rooms.get(first)).heads);

  await client.agents.detach(access, first);
  await expect(namesIn(first)).rejects.toMatchObject({ code: 'no-drive' });
  expect(await namesIn(second)).toEqual(['plan.txt']);
  await client.agents.deleteDrive(access, folder);
  expect((await client.rooms.get(second)).agent).toBeUndefined();
  expect(readFileSync(stack.agent.remoteFile, 'utf8')).not.toContain(second);
  expect(existsSync(path.join(folder, 'plan.txt'))).toBe(true);
});

test('a drive whose folder is gone says so, and can still be deleted', async () => {
  const folder = await client.agents.createDrive(access, scratch.folder());
  rmSync(folder, { recursive: true });
  const problem = async () =>
    (await client.agents.status(access.agent)).drives.find((drive) => drive.path === folder)?.problem;
  await expect.poll(problem).toContain('cannot be reached');
  await client.agents.deleteDrive(access, folder);
  expect(await problem()).toBeUndefined();
});

test('a sensitive drive that was written into remote.yml is not served', async () => {
  const { config } = stack.agent.agent;
  const moveDrive = (folder: string) => config.updateRemote(({ drives }) => void (drives[0]!.path = folder));
  await moveDrive(config.dataDir);
  await expect(namesIn(stack.room)).rejects.toThrow();
  expect((await client.agents.status(access.agent)).drives[0]?.problem).toContain("Nano's own data");
  await moveDrive(stack.folder);
  expect(await namesIn(stack.room)).toEqual([]);
});

test('attaching fails if someone was let in after the review', async () => {
  const { id: room } = await client.rooms.create({ name: 'Reviewed' });
  const before = await client.agents.review(room);
  await signUp(scratch, stack.relay, 'latecomer');
  await client.rooms.invite(room, 'latecomer');
  const choice = { folder: stack.folder, room };
  await expect(
    client.agents.attach(access, { ...choice, reviewed: before.room.heads }),
  ).rejects.toMatchObject({ code: 'conflict' });
  const after = await client.agents.review(room);
  expect(after.members.map(({ username }) => username)).toEqual(['olivia', 'latecomer']);
  await client.agents.attach(access, { ...choice, reviewed: after.room.heads });
  expect(await namesIn(room)).toEqual([]);
});

test('two agents run side by side, and the owner is told when both claim a room', async () => {
  const other = await startAgent(scratch, client);
  const room = await client.agents.shareFolder(access, {
    folder: folderWith('old.txt'),
    name: 'Moved',
    links: false,
  });
  const claims = async (agent: string) =>
    rivalClaims(agent, await client.agents.status(agent), await client.rooms.list());
  await client.agents.attach({ agent: other.id }, { folder: folderWith('new.txt'), room });
  expect(await claims(access.agent)).toEqual([{ room, roomName: 'Moved', holder: other.id }]);
  expect(await claims(other.id)).toEqual([]);
  await client.agents.detach(access, room);
  expect(await claims(access.agent)).toEqual([]);
  expect([await namesIn(room), await namesIn(stack.room)]).toEqual([['new.txt'], []]);
});

test('a read-only remote.yml refuses changes while serving goes on', async () => {
  chmodSync(stack.agent.remoteFile, 0o444);
  const rooms = (await client.rooms.list()).length;
  for (const change of [
    () => client.agents.configure(access, { name: 'Other' }),
    () => client.agents.shareFolder(access, { folder: scratch.folder(), name: 'Never', links: false }),
    () => client.agents.detach(access, stack.room),
    () => client.agents.rotateSecrets(access),
  ]) {
    await expect(change()).rejects.toMatchObject({ code: 'read-only' });
  }
  expect(await client.agents.status(access.agent)).toMatchObject({ readOnly: true, name: 'Studio PC' });
  expect(await client.rooms.list()).toHaveLength(rooms);
  expect(await namesIn(stack.room)).toEqual([]);
  chmodSync(stack.agent.remoteFile, 0o600);
});

test('the access log has one line for each request, and no log holds a key, a passcode or content', async () => {
  const name = 'two\nlines "quoted".txt';
  await client.content.upload(stack.room, name, utf8('the confidential words'));
  const before = await client.agents.logs(access, 'access', 1000);
  await client.drives.stat(stack.room, name);
  await client.drives.stat(stack.room, 'missing\n').catch(() => undefined);
  const added = (await client.agents.logs(access, 'access', 1000))
    .slice(before.length)
    .map((line) => JSON.parse(line));
  const who = `account:${stack.owner.id}`;
  expect(added).toMatchObject([
    { who, operation: 'agent.logs', outcome: 'ok' },
    { who, room: stack.room, path: name, outcome: 'ok' },
    { who, room: stack.room, path: 'missing\n', outcome: 'not-found' },
  ]);

  const { identity, contentSecret, config } = stack.agent.agent;
  const keys = [identity.signing.secretKey, identity.box.secretKey, contentSecret].map((key) =>
    Buffer.from(key),
  );
  const spellings = keys.flatMap((key) => [key.toString('hex'), key.toString('base64url'), key.join(',')]);
  const logs = [...before, ...(await client.agents.logs(access, 'process', 1000))].join('\n');
  for (const secret of [
    ...spellings,
    config.remote.secrets,
    config.remote.admin_password,
    '86420975',
    'confidential',
  ]) {
    expect(logs).not.toContain(secret);
  }
});
