import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { runJson, startCommand } from '../support/command.ts';
import { Scratch } from '../support/scratch.ts';
import { type Stack, startStack } from '../support/stack.ts';
import { type Cable, startCable } from './cable.ts';
import { ownersHome } from './owners-home.ts';

const MIB = 1024 * 1024;
const scratch = new Scratch();
let stack: Stack;
let cable: Cable;
let home: string;

beforeAll(async () => {
  stack = await startStack(scratch, { remote: { indexer_reserved_space: 1e9 } });
  cable = await startCable(scratch, stack.relay.url);
  home = await ownersHome(scratch, stack, cable.url);
});
afterAll(() => scratch.dispose());

/** Runs a command until 20 MiB have passed, and kills it when `isUnderWay`. */
async function interrupt(args: string[], isUnderWay: () => boolean) {
  cable.carried = 0;
  cable.allowance = 20 * MIB;
  const command = startCommand(scratch, home, args);
  await expect.poll(() => cable.carried >= 20 * MIB && isUnderWay()).toBe(true);
  await command.stop('SIGKILL');
  cable.cut();
  cable.carried = 0;
  cable.allowance = Infinity;
}

const largestIn = (folder: string) =>
  fs.existsSync(folder)
    ? Math.max(0, ...fs.readdirSync(folder).map((name) => fs.statSync(path.join(folder, name)).size))
    : 0;

test('a killed put leaves the old file, and goes on where it was', async () => {
  const content = randomBytes(24 * MIB);
  const [local, remote] = [path.join(scratch.folder(), 'big'), path.join(stack.folder, 'up')];
  fs.writeFileSync(local, content);
  fs.writeFileSync(remote, 'old');
  const args = ['put', local, 'Studio:up'];
  await interrupt(args, () => largestIn(path.join(stack.folder, '.nano-share/uploads')) >= 12 * MIB);
  expect(fs.readFileSync(remote, 'utf8')).toBe('old');
  await runJson(home, args);
  expect(fs.readFileSync(remote).equals(content)).toBe(true);
  expect(cable.carried).toBeLessThan(20 * MIB);

  fs.rmSync(remote);
  await runJson(home, args);
  expect(fs.statSync(remote).size).toBe(content.length);
});

test('a killed get goes on where it was, unless the file has changed', async () => {
  const folder = scratch.folder();
  const [local, remote] = [path.join(folder, 'big'), path.join(stack.folder, 'down')];
  const args = ['get', 'Studio:down', local];
  const replaceRemote = () => {
    fs.writeFileSync(remote, randomBytes(24 * MIB));
    fs.utimesSync(remote, 1e9, 1e9);
  };
  for (const changes of [false, true]) {
    replaceRemote();
    fs.writeFileSync(local, 'old');
    await interrupt(args, () => largestIn(folder) >= 12 * MIB);
    expect(fs.readFileSync(local, 'utf8')).toBe('old');
    if (changes) replaceRemote();
    await runJson(home, args);
    expect(fs.readFileSync(local).equals(fs.readFileSync(remote))).toBe(true);
    expect([fs.readdirSync(folder), cable.carried > 24 * MIB]).toEqual([['big'], changes]);
  }
});
