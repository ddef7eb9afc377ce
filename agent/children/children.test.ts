import type { ChildProcess } from 'node:child_process';
import { pino } from 'pino';
import { expect, test } from 'vitest';
import { Children } from './children.ts';

const UNTIL_INPUT_CLOSES = { command: process.execPath, args: ['-e', 'process.stdin.resume()'] };

test('a child is started again when it dies, and ends with the agent', async () => {
  const children = new Children(pino({ level: 'silent' }));
  const started: ChildProcess[] = [];
  const ends: string[] = [];
  const child = children.supervise({
    name: 'Test',
    launch: UNTIL_INPUT_CLOSES,
    onStart: (process) => started.push(process),
    onExit: (reason) => ends.push(reason),
  });
  child.kill();
  await expect.poll(() => started.length).toBe(2);
  await children.stop();
  expect(ends).toEqual(['SIGKILL']);
  expect(started.map(({ exitCode }) => exitCode)).toEqual([null, 0]);
  expect(() => children.supervise({ name: 'Late', launch: UNTIL_INPUT_CLOSES })).toThrow('stopping');
});

test('a program that cannot be started is reported, and tried again', async () => {
  const children = new Children(pino({ level: 'silent' }));
  const ends: string[] = [];
  children.supervise({ name: 'Test', launch: { command: '/no/such/program' }, onExit: (reason) => ends.push(reason) });
  await expect.poll(() => ends.length).toBeGreaterThan(1);
  await children.stop();
  expect(ends[0]).toContain('ENOENT');
});
