import path from 'node:path';
import type { Command } from 'commander';
import { existingFolder } from '../../agent/admin/folder-picker.ts';
import type { AgentOptions, SearchMode } from '../../agent/agent.ts';
import { readLocalSettings } from '../../agent/config/config.ts';
import type { AgentPlace } from '../../agent/config/local-settings.ts';
import { resolveUserPath } from '../../agent/config/paths.ts';
import { readIdentity } from '../../agent/pairing/identity-file.ts';
import { checkNotSensitive } from '../../agent/policy/sensitive-paths.ts';
import { findLocalAgent, requireLocalAgent } from '../../agent/terminal/agent/local-agent.ts';
import { agentPlace } from '../../agent/terminal/agent/place.ts';
import { moveRelay } from '../../agent/terminal/terminal-client.ts';
import { stopRequested, Terminal } from '../../agent/terminal/terminal.ts';
import { NanoError } from '../../common/errors.ts';
import { type Credentials, finishSetup } from './first-run.ts';
import { readLastStart, saveLastStart } from './last-start.ts';
import { Part } from './part.ts';
import type { RelayOrders, RelayReady } from './up-relay.child.ts';

export interface UpOptions {
  folder?: string;
  port?: number;
  search: SearchMode;
}

interface Parts {
  relay: Part<RelayOrders, RelayReady>;
  agent: Part<AgentOptions, void>;
}

/** Runs a relay and an agent until it is stopped. */
export async function up(command: Command, options: UpOptions): Promise<void> {
  const terminal = new Terminal(command);
  const place = agentPlace(terminal);
  const stop = stopRequested();
  const credentials = credentialsFromEnvironment();
  if (options.folder !== undefined) await checkFolder(place, options.folder);
  const running = await findLocalAgent(place);
  if (running) {
    throw new NanoError(
      'locked',
      `Nano is already running from ${terminal.home}. To stop it: nano-share agent stop`,
    );
  }

  const note = (line: string): void => terminal.note(line);
  const parts: Parts = {
    relay: new Part('The relay', 'up-relay', note),
    agent: new Part('The agent', 'up-agent', note),
  };
  try {
    const serving = start(terminal, place, parts, options, credentials).then(() => parts.agent.stopped);
    await Promise.race([serving, stop]);
  } finally {
    await parts.agent.stop();
    await parts.relay.stop();
  }
}

async function start(
  terminal: Terminal,
  place: AgentPlace,
  parts: Parts,
  { folder, port, search }: UpOptions,
  credentials?: Credentials,
): Promise<void> {
  const { home } = terminal;
  terminal.progress('Starting…');
  const dataDir = path.join(home, 'relay');
  const last = await readLastStart(dataDir);
  const relay = await parts.relay.start({ dataDir, port, lastPort: last?.port }, (ready) => ({
    dataDir,
    port: ready.port,
  }));
  if (relay.claimSecret) await checkNotPairedElsewhere(place);
  if (last && last.localUrl !== relay.localUrl) await moveRelay(home, last.localUrl, relay.localUrl);
  await saveLastStart(dataDir, relay);

  await parts.agent.start({ place, search, relayUrl: relay.localUrl });
  const agent = await requireLocalAgent(place);
  const setupUrl = await finishSetup(
    { home, relay, agent, folder: folder && resolveUserPath(folder) },
    credentials,
  );

  terminal.progress('');
  terminal.print({ url: relay.publicUrl, setupUrl }, `Ready: ${setupUrl ?? relay.publicUrl}`);
  if (setupUrl) terminal.note('Open this link to finish setting up. Keep it to yourself.');
  if (relay.localOnly) {
    const settings = path.join(dataDir, 'relay.yml');
    terminal.note(
      `Only this computer can reach it. To change that, set public_url in ${settings} (see docs/self-hosting.md).`,
    );
  }
}

function credentialsFromEnvironment(): Credentials | undefined {
  const { NANO_EMAIL: email, NANO_PASSWORD: password } = process.env;
  if (email && password) return { email, password };
  if (!email && !password) return undefined;
  throw new NanoError('invalid-input', 'Set both NANO_EMAIL and NANO_PASSWORD, or neither.');
}

/** Before anything is started or made. */
async function checkFolder(place: AgentPlace, typed: string): Promise<void> {
  const folder = await existingFolder(resolveUserPath(typed));
  checkNotSensitive({ place, local: await readLocalSettings(place) }, folder);
}

async function checkNotPairedElsewhere(place: AgentPlace): Promise<void> {
  const paired = (await readIdentity((await readLocalSettings(place)).data_dir))?.paired;
  if (!paired) return;
  const remedy = 'Use "nano-share agent run" for that, another --home, or "nano-share agent unpair".';
  throw new NanoError('conflict', `This home's agent belongs to an account at ${paired.relayUrl}. ${remedy}`);
}
