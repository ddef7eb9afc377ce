import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { NanoError } from '../errors.ts';
import { deferred } from './deferred.ts';
import { KeyedQueue } from './keyed-queue.ts';
import { backoffDelay, retry } from './retry.ts';
import { startAll, stopAll } from './service.ts';
import { sleep } from './sleep.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test('a queue orders the tasks of one key, also past a failure, and lets other keys by', async () => {
  const queue = new KeyedQueue();
  const gate = deferred();
  const done: string[] = [];
  const first = queue.run('a', () => gate.promise);
  const second = queue.run('a', async () => done.push('second'));
  await queue.run('b', async () => done.push('other'));
  expect(done).toEqual(['other']);
  gate.reject(new Error('failed'));
  await expect(first).rejects.toThrow('failed');
  await second;
  expect(done).toEqual(['other', 'second']);
});

test('a cancelled sleep leaves no timer', async () => {
  const controller = new AbortController();
  const sleeping = sleep(1000, controller.signal);
  controller.abort();
  await expect(sleeping).rejects.toMatchObject({ code: 'cancelled' });
  await expect(sleep(1000, controller.signal)).rejects.toMatchObject({ code: 'cancelled' });
  expect(vi.getTimerCount()).toBe(0);
});

describe('retry', () => {
  const offline = new NanoError('relay-offline', 'Away.');

  test('waits out what may pass', async () => {
    const work = vi
      .fn()
      .mockRejectedValueOnce(offline)
      .mockRejectedValueOnce(offline)
      .mockResolvedValue('done');
    const result = retry(work);
    await vi.runAllTimersAsync();
    expect(await result).toBe('done');
    expect(work).toHaveBeenCalledTimes(3);
  });

  test('stops at once at what will not', async () => {
    const work = vi.fn().mockRejectedValue(new NanoError('not-permitted', 'No.'));
    await expect(retry(work)).rejects.toThrow('No.');
    expect(work).toHaveBeenCalledOnce();
  });

  test('stops after its attempts, or when it is cancelled', async () => {
    const work = vi.fn().mockRejectedValue(offline);
    await Promise.all([expect(retry(work, { attempts: 4 })).rejects.toBe(offline), vi.runAllTimersAsync()]);
    expect(work).toHaveBeenCalledTimes(4);
    const controller = new AbortController();
    const cancelled = retry(work, { signal: controller.signal, onRetry: () => controller.abort() });
    await expect(cancelled).rejects.toMatchObject({ code: 'cancelled' });
  });

  test('backs off up to ten seconds', () => {
    expect(backoffDelay(0)).toBeLessThanOrEqual(200);
    expect(backoffDelay(5000)).toBeGreaterThanOrEqual(5000);
    expect(backoffDelay(5000)).toBeLessThanOrEqual(10_000);
  });
});

test('services stop in reverse order, past one that fails', async () => {
  const log: string[] = [];
  const services = ['a', 'b', 'c'].map((name) => ({
    start: async () => void log.push(`start ${name}`),
    stop: async () => (name === 'b' ? Promise.reject('b failed') : void log.push(`stop ${name}`)),
  }));
  await startAll(services);
  await stopAll(services, (error) => log.push(String(error)));
  expect(log).toEqual(['start a', 'start b', 'start c', 'stop c', 'b failed', 'stop a']);
});
