import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import * as z from 'zod';
import { dropOlder } from '../../agent/gateway/expiry.ts';
import type { RoomRequest } from '../../agent/gateway/gateway.ts';
import { OperationLog } from '../../agent/gateway/operation-log.ts';
import { logFile } from '../../agent/logs/read-log.ts';
import { statusOperation } from '../../common/agents/admin-operations.ts';
import { defineRoomOperation } from '../../common/channel/operation.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { NanoError } from '../../common/errors.ts';
import { defineNotice } from '../../common/rpc/call.ts';
import { MemoryStore } from '../../common/store/memory-store.ts';
import { addMember } from '../support/rooms.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';
import { drain, fingerprint, MIB, noise, settled, writeNoise } from './support.ts';

const anything = { params: z.any(), result: z.any() };
const ask = defineRoomOperation('test.ask', { needs: 'read', ...anything });
const change = defineRoomOperation('test.change', { needs: 'write', mutates: true, ...anything });
const counted = defineNotice('test.counted', z.int());

const scratch = new Scratch();
const handler = vi.fn<(params: unknown, request: RoomRequest) => unknown>();
let stack: Stack;
let reader: Awaited<ReturnType<typeof addMember>>;
let film: Uint8Array;

const channels = () => stack.owner.client.channels;

function equipAgent() {
  for (const operation of [ask, change]) stack.agent.agent.gateway.handle(operation, handler);
}

async function restartAgent() {
  await stack.agent.stop();
  await stack.agent.start();
  equipAgent();
}

beforeAll(async () => {
  const folder = scratch.folder();
  film = writeNoise(folder, 'film', 24 * MIB);
  stack = await startStack(scratch, { folder });
  reader = await addMember(stack, 'rita');
  equipAgent();
});
afterAll(() => scratch.dispose());

test('carries large messages, and refuses larger ones by naming the limit', async () => {
  handler.mockImplementation((params) => params);
  expect(fingerprint(await channels().request(stack.room, ask, noise(1_000_000, 1)))).toBe(
    fingerprint(noise(1_000_000, 1)),
  );
  const tooLarge = { code: 'limit-exceeded', message: expect.stringContaining('1046528 bytes') };
  await expect(channels().request(stack.room, ask, noise(MIB, 1))).rejects.toMatchObject(tooLarge);
  handler.mockImplementation(() => noise(MIB, 1));
  await expect(channels().request(stack.room, ask, null)).rejects.toMatchObject(tooLarge);
});

test('queues more requests than the relay allows at once', async () => {
  handler.mockImplementation((params) => params);
  const numbers = [...Array(600).keys()];
  expect(await Promise.all(numbers.map((number) => channels().request(stack.room, ask, number)))).toEqual(
    numbers,
  );
});

test('delivers notices in order, and tells the handler of a cancellation', async () => {
  const heard: number[] = [];
  const cancel = new AbortController();
  channels().on(counted, (number) => heard.push(number) === 50 && cancel.abort());
  let signal: AbortSignal | undefined;
  handler.mockImplementation((_, request) => {
    for (let number = 0; number < 50; number++) request.channel.notify(counted, number);
    return new Promise((resolve) => (signal = request.signal).addEventListener('abort', resolve));
  });
  await expect(channels().request(stack.room, ask, null, { signal: cancel.signal })).rejects.toMatchObject({
    code: 'cancelled',
  });
  expect(heard).toEqual([...Array(50).keys()]);
  await expect.poll(() => signal?.aborted).toBe(true);
});

test('checks the right, hides unexpected errors, and logs one line for each request', async () => {
  const { agent } = stack.agent;
  const report = vi.spyOn(agent.log, 'error').mockImplementation(() => undefined);
  const path = 'line\nbreak "quoted"';
  handler.mockReset().mockReturnValueOnce('fine').mockRejectedValueOnce(new Error('/home/secret'));
  const { channels: hers } = reader.client;
  await hers.request(stack.room, ask, { path });
  await expect(hers.request(stack.room, ask, { path })).rejects.toThrow('Something unexpected');
  await expect(hers.request(stack.room, change, { path })).rejects.toMatchObject({ code: 'not-permitted' });
  await expect(hers.request(stack.room, { ...ask, name: 'test.unknown' }, {})).rejects.toMatchObject({
    code: 'unsupported',
  });
  expect([handler.mock.calls.length, report.mock.calls.length]).toEqual([2, 1]);

  await agent.logs.flush('access');
  const lines = readFileSync(logFile(agent.config.local, 'access'), 'utf8').trim().split('\n');
  const who = { who: `account:${reader.id}`, room: stack.room };
  expect(lines.slice(-4).map((line) => JSON.parse(line))).toMatchObject([
    { ...who, operation: 'test.ask', path, outcome: 'ok' },
    { ...who, operation: 'test.ask', path, outcome: 'internal' },
    { ...who, operation: 'test.change', path, outcome: 'not-permitted' },
    { ...who, operation: 'test.unknown', outcome: 'unsupported' },
  ]);
});

test("refuses an admin channel to all but the owner, without the relay's help", async () => {
  const { agent } = stack.agent;
  vi.spyOn(stack.relay.relay.agents, 'ownerOf').mockResolvedValueOnce(reader.id);
  vi.spyOn(reader.client.agents, 'get').mockResolvedValueOnce(
    await stack.owner.client.agents.get(stack.agent.id),
  );
  const write = vi.spyOn(agent.accessLog, 'write');
  await expect(reader.client.channels.admin(stack.agent.id, statusOperation, {})).rejects.toMatchObject({
    code: 'not-permitted',
  });
  expect(write).toHaveBeenCalledWith(
    expect.objectContaining({ operation: 'channel.open', outcome: 'not-permitted' }),
  );
});

describe('an operation id', () => {
  test('runs a mutation once, at the same time and after a restart, unless it failed', async () => {
    const options = { operationId: randomId() };
    const send = () => channels().request(stack.room, change, null, options);
    handler.mockReset().mockRejectedValueOnce(new NanoError('locked', 'Later.')).mockResolvedValue('done');
    await expect(send()).rejects.toMatchObject({ code: 'locked' });
    expect(await Promise.all([send(), send()])).toEqual(['done', 'done']);
    await restartAgent();
    expect(await send()).toBe('done');
    expect(handler).toHaveBeenCalledTimes(2);
  });

  test('that a crash interrupted runs again only if it may, and is forgotten in time', async () => {
    const store = new MemoryStore();
    const started = new Promise<void>((resolve) => {
      void new OperationLog(store, console.error).once('id', change, () => new Promise(() => resolve()));
    });
    await started;
    const log = new OperationLog(store, console.error);
    const run = async (interrupted: boolean) => interrupted;
    await expect(log.once('id', change, run)).rejects.toMatchObject({ code: 'conflict' });
    await expect(log.once('id', ask, run)).rejects.toMatchObject({ code: 'invalid-input' });
    expect(await log.once('id', { ...change, restartable: true }, run)).toBe(true);
    await dropOlder(store, log.records, Date.now() - 60_000);
    expect(await log.once('id', change, run)).toBe(true);
    await dropOlder(store, log.records, Date.now() + 1);
    expect(await log.once('id', change, run)).toBe(false);
  });
});

test('says at once that the agent is offline, and shakes hands again when it is back', async () => {
  handler.mockReset().mockResolvedValue('here');
  await channels().request(stack.room, ask, null);
  const closed = new Promise((resolve) => stack.owner.client.events.on('channels.closed', resolve));
  await stack.agent.stop();
  expect(await closed).toMatchObject({ agent: stack.agent.id });
  await expect(channels().request(stack.room, ask, null)).rejects.toMatchObject({ code: 'agent-offline' });
  await restartAgent();
  expect(await channels().request(stack.room, ask, null)).toBe('here');
});

test("cuts off a removed member in mid-download, even from the relay's cache, and nobody else", async () => {
  await settled(stack.folder, 'film');
  const own = await stack.owner.client.content.open(stack.room, 'film');
  await own.bytes();
  const ownReading = own.read();
  const { value: first } = await ownReading.next();

  const hers = await reader.client.content.open(stack.room, 'film');
  const { bytes, error } = await drain(hers.read(), async (pieces) => {
    if (pieces !== 1) return;
    const closed = new Promise((resolve) => reader.client.events.on('channels.closed', resolve));
    await stack.owner.client.rooms.remove(stack.room, reader.id);
    await closed;
  });
  expect(error).toMatchObject({ code: expect.stringMatching(/not-permitted|unavailable/) });
  expect(bytes.length).toBeLessThan(2 * MIB);
  expect(fingerprint(Buffer.concat([first, (await drain(ownReading)).bytes]))).toBe(fingerprint(film));
});
