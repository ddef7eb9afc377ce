import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { signInDevice } from '../../e2e/support/accounts.ts';
import { NOW, shownTexts } from '../../e2e/support/chat.ts';
import { addMember } from '../../e2e/support/rooms.ts';
import { Scratch } from '../../e2e/support/scratch.ts';
import { type Stack, startStack } from '../../e2e/support/stack.ts';
import { backUp } from './back-up.ts';
import { restore } from './restore.ts';

const scratch = new Scratch();
const file = path.join(scratch.folder(), 'nano.backup');
let stack: Stack;

beforeAll(async () => void (stack = await startStack(scratch)));
afterAll(() => scratch.dispose());

test('a backup taken under load restores, and devices hand back what came after it', async () => {
  const { relay, owner, room, folder } = stack;
  const chat = { kind: 'room', id: room } as const;
  const [ben, carla] = [await addMember(stack, 'ben'), await addMember(stack, 'carla')];
  writeFileSync(path.join(folder, 'plan.txt'), 'plan');
  writeFileSync(path.join(relay.config.dataDir, 'relay.yml'), 'registration: open\n');
  const texts = Array.from({ length: 20 }, (_, at) => `Message ${at}`);
  let backingUp;
  for (const [at, text] of texts.entries()) {
    await owner.client.chat.send(chat, { text }, NOW);
    if (at === 5) backingUp = backUp(relay.relay, file);
  }
  await backingUp;
  await owner.client.rooms.remove(room, carla.id);
  await owner.client.rooms.changeRoles(room, ben.id, { add: ['edit'], drop: [] });
  await owner.client.chat.send(chat, { text: 'After the backup' }, NOW);
  const { id: laterRoom } = await owner.client.rooms.create({ name: 'Later' });
  await owner.client.rooms.list();

  await relay.stop();
  relay.config.dataDir = scratch.folder();
  await restore(file, relay.config.dataDir);
  expect(readFileSync(path.join(relay.config.dataDir, 'relay.yml'), 'utf8')).toBe('registration: open\n');
  await relay.start();
  await Promise.all(
    [owner.client.connection.ready(), stack.agent.agent.connection.ready()].map((ready) =>
      ready.catch(() => undefined),
    ),
  );

  await expect.poll(async () => (await relay.relay.chat.chains.end(room)).length).toBe(21);
  await expect.poll(async () => (await relay.relay.rooms.stateOf(laterRoom))?.owner).toBe(owner.id);
  const device = await signInDevice(scratch, relay, ben);
  expect(await shownTexts(device, chat)).toEqual([...texts, 'After the backup']);
  expect((await device.rooms.get(room)).members.map(({ id }) => id)).toEqual([owner.id, ben.id]);
  await expect.poll(() => device.drives.mkdir(room, 'New')).toMatchObject({ path: 'New' });
  await device.chat.send(chat, { text: 'Back again' }, NOW);
  await expect.poll(async () => (await shownTexts(owner.client, chat)).at(-1)).toBe('Back again');
});

test('a cut, altered, foreign or newer file restores nothing, and existing data is never replaced', async () => {
  await backUp(stack.relay.relay, file);
  const whole = readFileSync(file);
  const text = gunzipSync(whole).toString();
  const target = scratch.folder();
  for (const [bytes, message] of [
    [whole.subarray(0, -4), 'damaged'],
    [whole.subarray(0, whole.length >> 1), 'damaged'],
    [gzipSync(text.replace(/\n.*\n/, '\n')), 'damaged'],
    [Buffer.from('notes'), 'no backup'],
    [gzipSync(text.replace('"format":1', '"format":2')), 'newer Nano'],
  ] as const) {
    writeFileSync(`${file}.bad`, bytes);
    await expect(restore(`${file}.bad`, target)).rejects.toThrow(message);
    expect(existsSync(path.join(target, 'db'))).toBe(false);
  }
  await expect(restore(`${file}.absent`, target)).rejects.toThrow('no such file');
  await expect(restore(file, stack.relay.config.dataDir)).rejects.toMatchObject({ code: 'already-exists' });
});
