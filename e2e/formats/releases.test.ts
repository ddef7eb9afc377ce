import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { Level } from 'level';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import * as z from 'zod';
import { moveRelay, openTerminalClient } from '../../agent/terminal/terminal-client.ts';
import { statusOperation } from '../../common/agents/admin-operations.ts';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { fromUtf8, utf8 } from '../../common/encoding/bytes.ts';
import { decode, encode, validate } from '../../common/encoding/cbor.ts';
import { frameSchema } from '../../common/rpc/frames.ts';
import { restore } from '../../relay/backup/restore.ts';
import { loadRelayConfig, settingsFileOf } from '../../relay/config/load-config.ts';
import { signInDevice, signUp, withMailedCode } from '../support/accounts.ts';
import { NOW, shownTexts } from '../support/chat.ts';
import { newClient } from '../support/client.ts';
import { joinByLink, openLink } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { loadCatalogue } from './catalogue.ts';
import { CUT_FILE } from './cut-upload.ts';
import { recordingSchema } from './recorder.ts';
import { copyRelease, type ReleaseCopy, releases } from './release.ts';

const CHAT = ['Welcome, all', '(deleted)', 'Thanks'];

test('there are fixtures to open', () => {
  expect(releases).not.toEqual([]);
});

describe.each(releases)('what $version wrote', ({ source, facts }) => {
  const { room, owner, links } = facts;
  const inRoom = { kind: 'room', id: room } as const;
  const scratch = new Scratch();
  let copy: ReleaseCopy;
  let relay: Awaited<ReturnType<ReleaseCopy['startRelay']>>;
  let terminal: PeerClient;

  beforeAll(async () => {
    // Sessions, licences and the trash expire, so it is always the hour after they were written.
    vi.useFakeTimers({ toFake: ['Date'], now: facts.written + 3_600_000, shouldAdvanceTime: true });
    copy = await copyRelease(scratch, source);
    relay = await copy.startRelay();
    await (await copy.startAgent(relay.url)).connection.ready();
    await moveRelay(copy.home, facts.relayUrl, relay.url);
    const { client, close } = await openTerminalClient(copy.home);
    scratch.defer(close);
    terminal = client;
    await terminal.accounts.resume();
  });
  afterAll(() => scratch.dispose().finally(vi.useRealTimers));

  const textOf = async (client: PeerClient, file: string) =>
    fromUtf8(await (await client.content.open(room, file)).bytes());
  const namesIn = async (client: PeerClient, folder: string) =>
    (await client.drives.list(room, folder)).entries.map(({ name }) => name);
  const guestOf = async (url: string, password?: string) =>
    (await openLink(scratch, url, password, relay.url)).client;

  test('the terminal is still signed in, with its rooms, marks and licence', async () => {
    expect((await terminal.identity()).id).toBe(owner.id);
    const [studio] = await terminal.rooms.list();
    expect(studio).toMatchObject({ id: room, name: 'Studio', agent: { id: facts.agent, online: true } });
    expect(studio!.members).toHaveLength(2);
    expect(await terminal.trust.person(facts.member)).toMatchObject({ username: 'ben', verified: true });
    expect(await terminal.licences.holdings()).toMatchObject({
      licences: [{ key: facts.licence }],
      orders: [{ status: 'pending' }],
    });
  });

  test('the agent serves the drive and its trash, and knows its passcode', async () => {
    expect(await textOf(terminal, 'Plans/roof.txt')).toBe('The roof is flat.');
    const [deleted] = await terminal.drives.trash(room);
    expect(deleted).toMatchObject({ path: 'Inbox/draft.txt', by: owner.id });
    await terminal.drives.restore(room, deleted!.id);
    expect(await textOf(terminal, 'Inbox/draft.txt')).toBe('An old draft.');
    const status = await terminal.channels.admin(facts.agent, statusOperation, {});
    expect(status).toMatchObject({
      name: 'Studio PC',
      passcode: 'set',
      verified: { serial: expect.toSatisfy((serial) => serial > 0) },
    });
  });

  test('the unfinished upload goes on where it was cut', async () => {
    const progress: number[] = [];
    const options = { uploadId: facts.upload.id, onProgress: (sent: number) => progress.push(sent) };
    await terminal.content.upload(room, CUT_FILE.path, CUT_FILE.bytes, options);
    expect(progress[0]).toBe(facts.upload.received);
    expect((await readFile(path.join(copy.drive, CUT_FILE.path))).equals(CUT_FILE.bytes)).toBe(true);
  });

  test("each of the relay's settings is still in force", async () => {
    const written = parse(await readFile(settingsFileOf(copy.relayData), 'utf8'));
    expect(await loadRelayConfig(copy.relayData, {}, {})).toMatchObject(written);
  });

  test('the search index answers, or is rebuilt', async () => {
    const found = async () =>
      (await terminal.search.query({ query: 'flat', room })).hits.map(({ path }) => path);
    await expect.poll(found).toEqual(['Plans/roof.txt']);
  });

  test('each link opens what it was made for', async () => {
    expect(await shownTexts(await guestOf(links.room), inRoom)).toEqual(CHAT);
    expect(await namesIn(await guestOf(links.folder), '')).toEqual(['roof.txt']);
    expect(await textOf(await guestOf(links.file, facts.linkPassword), '')).toBe('The roof is flat.');
    await (await guestOf(links.upload)).content.upload(room, 'sent.txt', utf8('Hello'));
    expect(await namesIn(terminal, 'Inbox')).toContain('sent.txt');
  });

  test('the password opens the chats, which go on', async () => {
    const device = await signInDevice(scratch, relay, owner);
    expect(await shownTexts(device, { kind: 'dialogue', id: facts.member })).toEqual(['Just between us']);
    await device.chat.send(inRoom, { text: 'Still here' }, NOW);
    await expect.poll(() => shownTexts(terminal, inRoom)).toEqual([...CHAT, 'Still here']);
  });

  test('the invitation admits a newcomer', async () => {
    const { client } = await signUp(scratch, relay, 'noor');
    expect(await joinByLink(client, links.invitation)).toMatchObject({ name: 'Studio' });
  });

  test('the backup restores, and the recovery key opens the account in it', async () => {
    const dataDir = scratch.folder();
    await restore(path.join(source, 'relay-backup.gz'), dataDir);
    const restored = await copy.startRelay(dataDir);
    const device = newClient(scratch, restored.url);
    await withMailedCode(restored, owner.email, (factor) => device.accounts.recover({ ...owner, ...factor }));
    expect(await shownTexts(device, inRoom)).toEqual(CHAT);
  });

  test('its messages are still understood', async () => {
    const { frames, messages } = decode(
      recordingSchema,
      await readFile(path.join(source, 'messages.cbor')),
      'the recording',
    );
    expect(frames.map((frame) => decode(frameSchema, frame, 'a frame').type)).toEqual(
      expect.arrayContaining(['call', 'result', 'notice']),
    );
    const catalogue = new Map((await loadCatalogue()).map((definition) => [definition.name, definition]));
    expect(messages.length).toBeGreaterThan(50);
    for (const { name, input, result } of messages) {
      const definition = catalogue.get(name);
      if (!definition) expect.fail(`${name} is no longer known`);
      validate(definition.input, input, name);
      if (definition.result) validate(definition.result, result, `the answer to ${name}`);
    }
  });
});

describe('a newer format is refused by', () => {
  const NEWER = 1000;
  const scratch = new Scratch();
  afterAll(() => scratch.dispose());

  async function raiseDatabase(dataDir: string) {
    const database = new Level<string, Uint8Array>(path.join(dataDir, 'db'), { valueEncoding: 'view' });
    await database.put('meta:format', encode(NEWER));
    await database.close();
  }

  async function raiseFile(file: string) {
    await writeFile(
      file,
      encode({ ...decode(z.looseObject({}), await readFile(file), file), format: NEWER }),
    );
  }

  async function restoreRaised({ folder }: ReleaseCopy, field: string) {
    const file = path.join(folder, 'relay-backup.gz');
    await writeFile(
      file,
      gzipSync(
        String(gunzipSync(await readFile(file))).replace(
          new RegExp(`"${field}":\\d+`),
          `"${field}":${NEWER}`,
        ),
      ),
    );
    return restore(file, scratch.folder());
  }

  const stores: Record<string, (copy: ReleaseCopy) => Promise<unknown>> = {
    "the relay's data": (copy) => raiseDatabase(copy.relayData).then(() => copy.startRelay()),
    "the agent's state": (copy) => raiseDatabase(copy.agentData).then(() => copy.startAgent()),
    "the agent's identity": (copy) =>
      raiseFile(path.join(copy.agentData, 'identity.cbor')).then(() => copy.startAgent()),
    "the terminal's state": ({ home }) =>
      raiseFile(path.join(home, 'client/state.cbor')).then(() => openTerminalClient(home)),
    'a backup': (copy) => restoreRaised(copy, 'format'),
    "a backup's data": (copy) => restoreRaised(copy, 'dataFormat'),
  };

  test.each(Object.entries(stores))('%s', async (_, openNewer) => {
    await expect(openNewer(await copyRelease(scratch, releases[0]!.source))).rejects.toMatchObject({
      code: 'version-mismatch',
      message: expect.stringContaining('Update Nano'),
    });
  });
});
