import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import * as z from 'zod';
import { deferred } from '../async/deferred.ts';
import { encode } from '../encoding/cbor.ts';
import { NanoError } from '../errors.ts';
import { defineCall, defineNotice } from './call.ts';
import { Handlers } from './handlers.ts';
import { RpcPeer } from './rpc-peer.ts';

const echo = defineCall('echo', z.string(), z.string());
const news = defineNotice('news', z.int());

afterEach(() => void vi.useRealTimers());

function connect(answer: (text: string, signal: AbortSignal) => string | Promise<string> = (text) => text) {
  const handlers = new Handlers<AbortSignal>();
  handlers.handle(echo, answer);
  const report = vi.fn();
  const end = (other: () => RpcPeer<AbortSignal>) =>
    new RpcPeer({
      send: (frame) => queueMicrotask(() => other().receive(frame)),
      handlers,
      context: (signal) => signal,
      report,
      maxFrameBytes: 1000,
      maxOpenCalls: 2,
    });
  const caller: RpcPeer<AbortSignal> = end(() => callee);
  const callee: RpcPeer<AbortSignal> = end(() => caller);
  return { caller, callee, handlers, report };
}

/** A handler that never answers, and the signal of its first call. */
function connectSilent() {
  const asked = deferred<AbortSignal>();
  return { ...connect((_, signal) => new Promise(() => asked.resolve(signal))), asked: asked.promise };
}

test('answers find their calls in any order, in both directions', async () => {
  const release = deferred<string>();
  const { caller, callee } = connect((text) => (text === 'slow' ? release.promise : text));
  const slow = caller.call(echo, 'slow');
  expect(await Promise.all([caller.call(echo, 'quick'), callee.call(echo, 'back')])).toEqual([
    'quick',
    'back',
  ]);
  release.resolve('at last');
  expect(await slow).toBe('at last');
});

test("a refusal keeps its code and words, but a bug's words stay on their side", async () => {
  const { caller, report } = connect((text) => {
    throw text === 'refuse' ? new NanoError('not-found', 'No such thing.') : new Error('/home/olivia/secret');
  });
  await expect(caller.call(echo, 'refuse')).rejects.toMatchObject({
    code: 'not-found',
    message: 'No such thing.',
  });
  expect(report).not.toHaveBeenCalled();
  await expect(caller.call(echo, 'crash')).rejects.toMatchObject({
    code: 'internal',
    message: expect.not.stringContaining('olivia'),
  });
  expect(report).toHaveBeenCalledOnce();
});

test('both sides check what they get', async () => {
  const { caller } = connect();
  await expect(caller.call(echo, 1 as never)).rejects.toMatchObject({ code: 'malformed' });
  await expect(caller.call({ ...echo, result: z.int() }, 'text')).rejects.toMatchObject({
    code: 'malformed',
  });
  await expect(caller.call({ ...echo, name: 'newer' }, '')).rejects.toMatchObject({ code: 'unsupported' });
});

test('cancelling reaches the handler', async () => {
  const { caller, asked } = connectSilent();
  const controller = new AbortController();
  const call = caller.call(echo, '', { signal: controller.signal });
  const signal = await asked;
  controller.abort();
  await expect(call).rejects.toMatchObject({ code: 'cancelled' });
  expect(signal.aborted).toBe(true);
});

test('a call without an answer times out, and is cancelled', async () => {
  vi.useFakeTimers();
  const { caller, asked } = connectSilent();
  const failed = expect(caller.call(echo, '')).rejects.toMatchObject({ code: 'timeout' });
  await vi.advanceTimersByTimeAsync(60_000);
  await failed;
  expect((await asked).aborted).toBe(true);
});

test('closing fails open and later calls, and stops handlers', async () => {
  const { caller, callee, asked } = connectSilent();
  const open = caller.call(echo, '');
  const signal = await asked;
  const reason = new NanoError('relay-offline', 'Gone.');
  for (const end of [caller, callee]) end.close(reason);
  await expect(open).rejects.toBe(reason);
  await expect(caller.call(echo, '')).rejects.toBe(reason);
  expect(signal.reason).toBe(reason);
});

test('the limits on size and on open calls are named', async () => {
  const release = deferred<string>();
  const { caller } = connect((text) => (text === 'wait' ? release.promise : 'x'.repeat(2000)));
  await expect(caller.call(echo, 'x'.repeat(2000))).rejects.toThrow('1000 bytes');
  await expect(caller.call(echo, 'a large answer')).rejects.toThrow('1000 bytes');
  const open = [caller.call(echo, 'wait'), caller.call(echo, 'wait')];
  await expect(caller.call(echo, 'wait')).rejects.toThrow('At most 2');
  release.resolve('done');
  expect(await Promise.all(open)).toEqual(['done', 'done']);
});

test('notices reach a listener until it stops, and unknown ones are ignored', async () => {
  const { caller, handlers, report } = connect();
  const heard: number[] = [];
  const stop = handlers.on(news, (value) => heard.push(value));
  caller.notify(news, 1);
  caller.notify({ ...news, name: 'newer' }, 2);
  await caller.call(echo, '');
  stop();
  caller.notify(news, 3);
  await caller.call(echo, '');
  expect(heard).toEqual([1]);
  expect(report).not.toHaveBeenCalled();
});

test('any bytes are a frame or a typed error', () => {
  const nearFrame = fc.record(
    {
      type: fc.constantFrom('call', 'result', 'error', 'cancel', 'notice', 'other'),
      id: fc.oneof(fc.nat(3), fc.jsonValue()),
      name: fc.constantFrom('echo', 'news', '__proto__'),
      params: fc.jsonValue(),
      error: fc.jsonValue(),
    },
    { requiredKeys: ['type'] },
  );
  const { callee } = connect();
  fc.assert(
    fc.property(fc.oneof(fc.uint8Array(), nearFrame.map(encode)), (bytes) => {
      try {
        callee.receive(bytes);
      } catch (error) {
        expect(error).toBeInstanceOf(NanoError);
      }
    }),
    { numRuns: 500 },
  );
});
