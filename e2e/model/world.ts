import fs from 'node:fs';
import path from 'node:path';
import { stringify } from 'yaml';
import { startCable } from '../drive/cable.ts';
import { signInDevice } from '../support/accounts.ts';
import { startCommand } from '../support/command.ts';
import { startRelay } from '../support/relay.ts';
import { addMember } from '../support/rooms.ts';
import type { Scratch } from '../support/scratch.ts';
import { startStack } from '../support/stack.ts';

/** A command that can be killed outright, and is then started again. */
function mortal(scratch: Scratch, home: string, args: string[]) {
  let running = startCommand(scratch, home, args);
  return {
    async kill() {
      const { child, output } = running;
      if (child.exitCode !== null) throw new Error(`${args.join(' ')} ended by itself: ${output.stderr}`);
      await running.stop('SIGKILL');
      running = startCommand(scratch, home, args);
    },
  };
}

/** A relay and an agent in processes of their own, and three devices. Each connects through a cable. */
export async function startWorld(scratch: Scratch) {
  const relay = await startRelay(scratch);
  const cables = await Promise.all([0, 1, 2, 3].map(() => startCable(scratch, relay.url)));
  const stack = await startStack(scratch, { relay, agentRelayUrl: cables[3]!.url });
  const people = [
    stack.owner,
    await addMember(stack, 'ben', ['edit']),
    await addMember(stack, 'cleo', ['edit']),
  ];
  const devices = [];
  for (const [at, person] of people.entries()) {
    person.client.close();
    devices.push({ name: person.username, client: await signInDevice(scratch, cables[at]!, person) });
  }
  await stack.agent.stop();
  await relay.stop();

  const relayHome = scratch.folder();
  fs.symlinkSync(relay.config.dataDir, path.join(relayHome, 'relay'));
  fs.writeFileSync(
    path.join(relay.config.dataDir, 'relay.yml'),
    stringify({ port: relay.config.port, log_level: 'error' }),
  );
  return {
    room: stack.room,
    folder: stack.folder,
    devices,
    cables,
    relay: mortal(scratch, relayHome, ['relay', 'run']),
    agent: mortal(scratch, stack.agent.home, ['agent', 'run', '--search', 'lunr']),
  };
}
