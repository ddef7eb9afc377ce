import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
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
  children.supervise({
    name: 'Test',
    launch: { command: '/no/such/program' },
    onExit: (reason) => ends.push(reason),
  });
  await expect.poll(() => ends.length).toBeGreaterThan(1);
  await children.stop();
  expect(ends[0]).toContain('ENOENT');
});

test('a child that is stuck in a loop ends when its parent is killed', async () => {
  const module = new URL('./exit-with-parent.ts', import.meta.url).href;
  const stuck = `
    import(${JSON.stringify(module)}).then(({ exitWithParent }) => {
      exitWithParent();
      require('node:fs').writeSync(1, 'stuck');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000);
      require('node:fs').writeSync(1, ' and survived');
    });`;
  const parent = spawn(process.execPath, [
    '-e',
    `require('node:child_process').spawn(process.execPath, ['--import', 'tsx', '-e', process.argv[1]], { stdio: ['ignore', 1, 2, 'ipc'] })`,
    stuck,
  ]);
  let output = '';
  parent.stdout.on('data', (text) => {
    output += text;
    parent.kill('SIGKILL');
  });
  await once(parent.stdout, 'close'); // The child holds the pipe open for as long as it lives.
  expect(output).toBe('stuck');
});
