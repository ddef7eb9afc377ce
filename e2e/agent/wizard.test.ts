import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { writeTree } from '../drive/tree.ts';
import { signUp } from '../support/accounts.ts';
import { startUnpairedAgent } from '../support/agent.ts';
import { COMMAND } from '../support/command.ts';
import { startRelay } from '../support/relay.ts';
import { Scratch } from '../support/scratch.ts';

const AS_IF_AT_A_TERMINAL = 'data:text/javascript,process.stdin.isTTY = process.stderr.isTTY = true';
const CLEAR_LINE = '\x15';

const scratch = new Scratch();
afterAll(() => scratch.dispose());

/** Runs `agent setup`, and types each answer when its question shows. Resolves to what it printed in the end. */
async function setUp(home: string, dialogue: [question: string, answer: string][]) {
  const child = spawn(process.execPath, [
    '--import',
    AS_IF_AT_A_TERMINAL,
    COMMAND,
    '--home',
    home,
    'agent',
    'setup',
  ]);
  scratch.defer(() => child.kill());
  const ended = once(child, 'close');
  let screen = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (screen += text));
  for (const [question, answer] of dialogue) {
    await expect.poll(() => screen, { interval: 10 }).toContain(question);
    screen = '';
    child.stdin.write(`${CLEAR_LINE}${answer}\r`);
  }
  child.stdin.end();
  expect(await ended).toEqual([0, null]);
  return screen;
}

test('the wizard pairs a computer, sets its passcode and shares a folder, and asks again after a mistake', async () => {
  const relay = await startRelay(scratch);
  const { client, email, password } = await signUp(scratch, relay, 'olivia');
  const { home, id } = await startUnpairedAgent(scratch, { local: { remote_admin_policy: 'restrict' } });
  const folder = path.join(writeTree(scratch.folder(), { 'My plans/roof.txt': 'flat' }), 'My plans');

  const lastWords = await setUp(home, [
    ["The relay's address", relay.url],
    ['A name for this computer', 'Attic'],
    ['How do you want to connect it', ''],
    ['Email', email],
    ['Password', password],
    ['New passcode', '24680'],
    ['The same again', '24681'],
    ['New passcode (5', '24680'],
    ['The same again', '24680'],
    ['A folder to share', `${folder}/missing`],
    ['There is no folder', `'${folder}' `],
  ]);
  expect(lastWords).toContain('The agent is set up and running.');

  await client.agents.checkAccess({ agent: id, passcode: '24680' });
  expect(await client.agents.list()).toMatchObject([{ id, name: 'Attic', online: true }]);
  const room = await client.rooms.find('My plans');
  expect((await client.drives.list(room.id, '')).entries).toMatchObject([{ name: 'roof.txt' }]);
});
