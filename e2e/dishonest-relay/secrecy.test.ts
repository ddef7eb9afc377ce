import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import glob from 'fast-glob';
import { symbols } from 'pino';
import { afterAll, expect, test, vi } from 'vitest';
import { EVERY_KEY } from '../../common/store/store.ts';
import { addMember, openLink } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { type DishonestStack, startDishonestStack } from '../support/stack.ts';
import { settled } from '../transfer/support.ts';

/** Each is one word that occurs nowhere else. */
const SECRETS = {
  room: 'Marzipanwerk',
  folder: 'gooseberries',
  file: 'heliotropium',
  content: 'quinquereme',
  upload: 'zeppelinhalle',
  message: 'bougainvillea',
  query: 'xylophonist',
  missing: 'wunderkammer',
};

const scratch = new Scratch();
afterAll(() => scratch.dispose());

/** Base64 depends on where in a text the word begins, and on its neighbours at both ends. */
function spellings(word: string) {
  const base64 = [0, 1, 2].map((skip) => Buffer.from(word.slice(skip)).toString('base64').slice(0, 12));
  const texts = [word, word.toLowerCase(), Buffer.from(word).toString('hex'), ...base64];
  return [...texts.map((text) => Buffer.from(text)), Buffer.from(word, 'utf16le')];
}

async function useEverything(stack: DishonestStack, file: string) {
  const { room, owner } = stack;
  const { client } = await addMember(stack, 'erin', ['edit']);
  await client.drives.watch(room, '');
  await client.drives.mkdir(room, SECRETS.folder);
  for (const repeats of [1, 50_000]) {
    await client.content.upload(
      room,
      `${SECRETS.folder}/${repeats}`,
      Buffer.from(SECRETS.upload.repeat(repeats)),
    );
  }
  expect((await client.drives.list(room, '')).entries.map(({ name }) => name)).toContain(file);
  await client.chat.send(
    { kind: 'room', id: room },
    { text: SECRETS.message, files: [{ path: file, type: 'file' }] },
  );
  await client.chat.send({ kind: 'dialogue', id: owner.id }, { text: SECRETS.message });
  await client.search.query({ query: `${SECRETS.query} ${SECRETS.content}`, room });
  await expect(client.content.open(room, SECRETS.missing)).rejects.toMatchObject({ code: 'not-found' });

  const { url } = await owner.client.links.create(room, { kind: 'file', path: file });
  const guest = await openLink(scratch, url, undefined, stack.relay.url);
  await settled(stack.folder, file);
  expect(
    Buffer.from(await (await guest.client.content.open(room, '')).bytes()).includes(SECRETS.content),
  ).toBe(true);

  // A failure in mid-transfer is the one error that the relay itself passes on.
  const opened = await client.content.open(room, `${SECRETS.folder}/50000`);
  writeFileSync(path.join(stack.folder, SECRETS.folder, '50000'), 'changed');
  await expect(opened.bytes()).rejects.toMatchObject({ code: 'stale' });
}

test('row 1: nothing that it stored, logged or carried holds a name, content, a message or a query', async () => {
  const folder = scratch.folder();
  const file = `${SECRETS.file}.txt`;
  writeFileSync(path.join(folder, file), `${SECRETS.content} `.repeat(50_000));
  const stack = await startDishonestStack(scratch, { folder, roomName: SECRETS.room });
  const { relay, config } = stack.relay;
  const output = (relay.log as unknown as Record<symbol, { write(line: string): void }>)[symbols.streamSym]!;
  const written = vi.spyOn(output, 'write').mockImplementation(() => undefined);
  relay.log.level = 'trace';
  relay.log.debug('listening in');

  await useEverything(stack, file);
  await relay.content.cache.settle();

  const files = await glob('**', { cwd: config.dataDir, absolute: true, dot: true });
  // LevelDB compresses its files, so its records are read too.
  const records = (await relay.store.entries(EVERY_KEY)).flat().map((part) => Buffer.from(part));
  const seen = {
    stored: Buffer.concat([...files.flatMap((name) => [Buffer.from(name), readFileSync(name)]), ...records]),
    logged: Buffer.from(written.mock.calls.join('')),
    carried: stack.dishonest.carried(),
  };
  const found = Object.entries(seen).flatMap(([where, bytes]) =>
    Object.entries(SECRETS)
      .filter(([, word]) => spellings(word).some((spelling) => bytes.includes(spelling)))
      .map(([what]) => `${where}: ${what}`),
  );
  expect(found).toEqual([]);
  // The search does find what the relay is meant to know.
  expect([
    seen.stored.includes('erin'),
    seen.carried.includes('erin'),
    seen.logged.includes('listening in'),
  ]).toEqual([true, true, true]);
  expect(relay.content.statistics.cached).toBeGreaterThan(500_000);
});
