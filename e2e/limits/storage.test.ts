import { afterAll, expect, test } from 'vitest';
import { signUp } from '../support/accounts.ts';
import { NOW, shownMessages } from '../support/chat.ts';
import { startRelay } from '../support/relay.ts';
import { Scratch } from '../support/scratch.ts';

const scratch = new Scratch();
afterAll(() => scratch.dispose());

const LONG = { text: 'x'.repeat(32_000) };
const FULL = /^You have used up the 0\.125 MB .* account_storage_mb/;

async function untilRefused(work: () => Promise<unknown>) {
  const repeat = async () => {
    for (let count = 0; count < 100; count++) await work();
  };
  await expect(repeat()).rejects.toThrow(FULL);
}

test('a full account is refused by name, also after a restart, and can still remove people and make room', async () => {
  const relay = await startRelay(scratch, { account_storage_mb: 0.125 });
  const [{ client, id: olivia }, ben] = [
    await signUp(scratch, relay, 'olivia'),
    await signUp(scratch, relay, 'ben'),
  ];
  const { id } = await client.rooms.create({ name: 'Studio' });
  const chat = { kind: 'room', id } as const;
  await client.rooms.invite(id, 'ben');
  await ben.client.rooms.accept(id);

  await untilRefused(() => client.chat.send(chat, LONG, NOW));
  await untilRefused(() => client.rooms.update(id, { name: 'x'.repeat(255) }));
  await expect(client.rooms.create({ name: 'Another' })).rejects.toThrow(FULL);
  await ben.client.chat.send(chat, LONG, NOW);

  const used = relay.relay.quota.usedBy(olivia);
  await relay.stop();
  await relay.start();
  expect(relay.relay.quota.usedBy(olivia)).toBe(used);
  await expect.poll(() => client.connection.ready()).toBeDefined();
  await expect(client.chat.send({ kind: 'dialogue', id: ben.id }, LONG, NOW)).rejects.toThrow(FULL);

  await client.rooms.remove(id, ben.id);
  expect((await relay.relay.rooms.stateOf(id))?.isMember(ben.id)).toBe(false);
  for (const message of (await shownMessages(client, chat)).slice(0, 2))
    await client.chat.delete(chat, message, NOW);
  await client.chat.send(chat, LONG, NOW);

  await client.rooms.delete(id);
  await expect.poll(() => relay.relay.quota.usedBy(ben.id)).toBe(0);
  expect(relay.relay.quota.usedBy(olivia)).toBeLessThan(2000);
});
