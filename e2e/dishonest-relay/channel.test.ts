import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { statusOperation } from '../../common/agents/admin-operations.ts';
import { shareFolder } from '../../common/agents/sharing.ts';
import { ChannelCipher } from '../../common/channel/channel-cipher.ts';
import { channelKeys, signTranscript, transcriptOf } from '../../common/channel/handshake.ts';
import { defineRoomOperation } from '../../common/channel/operation.ts';
import { boxKeyPair } from '../../common/crypto/box.ts';
import { signingKeyPair } from '../../common/crypto/signature.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { statEntry } from '../../common/drive/messages.ts';
import { encode } from '../../common/encoding/cbor.ts';
import { emptySchema } from '../../common/encoding/schemas.ts';
import { DROP, type Passing } from '../support/dishonest-relay.ts';
import { Scratch } from '../support/scratch.ts';
import { type DishonestStack, startDishonestStack } from '../support/stack.ts';
import { watchAccessLog } from '../transfer/support.ts';

/** A mutation with no protection of its own: each run leaves another file. */
const addFile = defineRoomOperation('test.add-file', {
  needs: 'write',
  mutates: true,
  params: emptySchema,
  result: emptySchema,
});

const scratch = new Scratch();
let stack: DishonestStack;
let otherRoom: string;
let added: string;
let log: ReturnType<typeof watchAccessLog>;
let nextFrameId = 1_000_000;

const client = () => stack.owner.client;
const stat = (name: string, room = stack.room) => client().channels.request(room, statEntry, { path: name });
const add = (room = stack.room) => client().channels.request(room, addFile, {});
const outcomes = () => log.map(({ outcome }) => outcome);

function equipAgent() {
  log = watchAccessLog(stack.agent.agent);
  stack.agent.agent.gateway.handle(addFile, () => (writeFileSync(path.join(added, randomId()), ''), {}));
}

async function restartAgent() {
  await stack.agent.stop();
  await stack.agent.start();
  equipAgent();
}

/** Makes the next request shake hands. */
async function reconnect() {
  const peers = [client().connection, stack.agent.agent.connection];
  const back = peers.map(({ events }) => new Promise((resolve) => events.on('online', resolve)));
  stack.dishonest.cutConnections();
  await Promise.all(back);
}

function on(name: string, type: Passing['type'], act: (passing: Passing) => unknown) {
  return stack.dishonest.intercept((passing) =>
    passing.name === name && passing.type === type ? act(passing) : undefined,
  );
}

function record(name: string) {
  const calls: Passing[] = [];
  on(name, 'call', (passing) => calls.push(passing));
  return calls;
}

function callAgent({ send }: Passing, name: string, params: unknown) {
  send!('peer', { type: 'call', id: nextFrameId++, name, params });
}

beforeAll(async () => {
  stack = await startDishonestStack(scratch);
  added = scratch.folder();
  otherRoom = await shareFolder(client(), stack.agent, {
    folder: scratch.folder(),
    name: 'Other',
    links: false,
  });
  writeFileSync(path.join(stack.folder, 'one'), '1');
  writeFileSync(path.join(stack.folder, 'two'), '22');
  equipAgent();
});
afterEach(() => {
  stack.dishonest.behave();
  for (const name of readdirSync(added)) rmSync(path.join(added, name));
  log.length = 0;
});
afterAll(() => scratch.dispose());

test('row 2: an older channel version, offered to either side', async () => {
  await reconnect();
  const stop = on('channel.accept', 'call', ({ value }) => (value.offer.version = 0));
  await expect(stat('one')).rejects.toMatchObject({ code: 'version-mismatch' });
  stop();
  on('channel.open', 'result', ({ value }) => (value.answer.version = 0));
  await expect(stat('one')).rejects.toMatchObject({ code: 'version-mismatch' });
});

test('row 2: a channel without the room key', async () => {
  await reconnect();
  const requests = record('channel.request');
  on('channel.open', 'result', ({ value }) => (value.answer.salted = false));
  await expect(stat('one')).rejects.toMatchObject({ code: 'forged' });
  expect(requests).toEqual([]);
});

test('row 10: a mutation, replayed on its channel', async () => {
  const served = record('channel.serve');
  await add();
  callAgent(served[0]!, 'channel.serve', served[0]!.value);
  await expect.poll(() => log.length).toBe(2);
  expect(readdirSync(added)).toHaveLength(1);
  expect(outcomes()).toEqual(['ok', 'replayed']);
});

test('row 10: a mutation and its handshake, replayed after a restart', async () => {
  await reconnect();
  const [accepted, served] = [record('channel.accept'), record('channel.serve')];
  await add();
  const [handshake, mutation] = [accepted[0]!.value, served[0]!.value];
  await restartAgent();
  await stat('one');
  const toAgent = served.at(-1)!;
  on('channel.accept', 'result', () => DROP);
  const answered = stack.dishonest.carried().length;
  callAgent(toAgent, 'channel.accept', handshake);
  await expect.poll(() => stack.dishonest.carried().subarray(answered).includes('ephemeral')).toBe(true);
  callAgent(toAgent, 'channel.serve', mutation);
  await expect.poll(() => log.length).toBe(2);
  expect(readdirSync(added)).toHaveLength(1);
  expect(outcomes()).toEqual(['ok', 'forged']);
});

test('row 10: a lost answer, which makes the client send the mutation again', async () => {
  const stop = on('channel.serve', 'result', () => (stop(), stack.dishonest.cutConnections(), DROP));
  await add();
  expect(log.filter(({ operation }) => operation === addFile.name)).toHaveLength(2);
  expect(readdirSync(added)).toHaveLength(1);
});

test("row 11: another request's response", async () => {
  let first: Uint8Array | undefined;
  on('channel.request', 'result', ({ value }) => (value.sealed = first ??= value.sealed));
  await stat('one');
  await expect(stat('two')).rejects.toMatchObject({ code: 'forged' });
});

test('row 11: the request, reflected', async () => {
  on('channel.request', 'result', ({ value, params }) => (value.sealed = params.sealed));
  // With no result to check, a reflection that decrypted would pass for success.
  await expect(add()).rejects.toMatchObject({ code: 'forged' });
});

test("row 11: the relay's own word that a file is missing", async () => {
  const stop = stack.dishonest.intercept(({ name, type, send }) => {
    if (name !== 'channel.request' || type !== 'call') return;
    stop();
    // A hook does not see the call's id, so every id in use gets the refusal.
    const error = { code: 'not-found', message: 'There is no such file.' };
    for (let id = 0; id < 1000; id++) send!('peer', { type: 'error', id, error });
  });
  await expect(stat('')).rejects.toMatchObject({ code: 'unavailable' });
});

test.each([
  ['another room', () => ({ room: otherRoom })],
  ['another sender', () => ({ sender: { kind: 'account', id: randomId() } })],
])('row 12: a request marked with %s', async (_, route) => {
  on('channel.serve', 'call', ({ value }) => Object.assign(value, route()));
  await expect(add()).rejects.toMatchObject({ code: 'forged' });
  expect(readdirSync(added)).toEqual([]);
});

test("row 12: a request moved into another room's channel", async () => {
  const served = record('channel.serve');
  await stat('', otherRoom);
  const { channel, room } = served[0]!.value;
  on('channel.serve', 'call', ({ value }) => Object.assign(value, { channel, room }));
  await expect(add()).rejects.toMatchObject({ code: 'forged' });
  expect(readdirSync(added)).toEqual([]);
});

test('row 12: a handshake answered by another agent', async () => {
  await reconnect();
  const requests = record('channel.request');
  on('channel.open', 'result', ({ value, params }) => {
    const terms = { ...value.answer, salted: false, ephemeral: boxKeyPair().publicKey };
    value.answer = {
      ...terms,
      signature: signTranscript('agent', signingKeyPair(), transcriptOf(params.offer, terms)),
    };
  });
  await expect(stat('one')).rejects.toMatchObject({ code: 'forged' });
  expect(requests).toEqual([]);
});

test("row 12: a channel of the relay's own, in the owner's name", async () => {
  await reconnect();
  const own = boxKeyPair();
  const accepted = record('channel.accept');
  on('channel.accept', 'call', ({ value }) => (value.offer.ephemeral = own.publicKey));
  let answer!: Passing['value'];
  on('channel.accept', 'result', ({ value }) => ({ answer } = value));
  await expect(client().channels.admin(stack.agent.id, statusOperation, {})).rejects.toMatchObject({
    code: 'forged',
  });

  const { offer, ...route } = accepted[0]!.value;
  const transcript = transcriptOf(offer, answer);
  const cipher = await ChannelCipher.create('client', channelKeys(own, answer.ephemeral, transcript));
  const request = encode({ room: null, name: statusOperation.name, params: {} });
  const sealed = await cipher.seal({ kind: 'request', counter: 0 }, request);
  const proof = signTranscript('client', signingKeyPair(), transcript);
  log.length = 0;
  callAgent(accepted[0]!, 'channel.serve', { ...route, counter: 0, proof, sealed });
  await expect.poll(() => log.length).toBe(1);
  expect(outcomes()).toEqual(['forged']);
});
