import fs from 'node:fs';
import path from 'node:path';
import { stringify } from 'yaml';
import { startCable } from '../drive/cable.ts';
import { signUp } from '../support/accounts.ts';
import { startCommand } from '../support/command.ts';
import { startRelay } from '../support/relay.ts';
import type { Scratch } from '../support/scratch.ts';
import { startStack } from '../support/stack.ts';

export type World = Awaited<ReturnType<typeof startWorld>>;

type Environment = Record<string, string>;

/** A command that can be killed outright, and is then started again. */
function mortal(scratch: Scratch, home: string, args: string[], env?: Environment) {
  let running = startCommand(scratch, home, args, { env });
  return {
    printed: (pattern: RegExp) => running.waitFor(pattern),
    async kill() {
      const { child, output } = running;
      if (child.exitCode !== null) throw new Error(`${args.join(' ')} ended by itself: ${output.stderr}`);
      await running.stop('SIGKILL');
      running = startCommand(scratch, home, args, { env });
    },
  };
}

/**
 * A relay and an agent in processes of their own, the room's owner, and these people, who are not in it yet.
 * Each connects through a cable.
 */
export async function startWorld(
  scratch: Scratch,
  names: string[],
  env: { relay?: Environment; agent?: Environment } = {},
) {
  const relay = await startRelay(scratch);
  const cables = await Promise.all(['agent', 'owner', ...names].map(() => startCable(scratch, relay.url)));
  const [agentCable, ownerCable, ...otherCables] = cables;
  // Otherwise much of a run would be spent in the agent's back-off.
  agentCable!.waitsForRelay = true;
  const stack = await startStack(scratch, {
    relay: { ...relay, url: ownerCable!.url },
    agentRelayUrl: agentCable!.url,
    remote: { indexer_reserved_space: 1e9 },
  });
  const people = [];
  for (const [at, name] of names.entries()) people.push(await signUp(scratch, relay, name, otherCables[at]));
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
    owner: stack.owner,
    people,
    cables,
    relay: mortal(scratch, relayHome, ['relay', 'run'], env.relay),
    agent: mortal(scratch, stack.agent.home, ['agent', 'run', '--search', 'lunr'], env.agent),
  };
}
