import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { stringify } from 'yaml';
import { Agent, type AgentOptions } from '../../agent/agent.ts';
import type { ManagedAgent } from '../../common/agents/sharing.ts';
import type { PeerClient } from '../../common/client/peer-client.ts';
import type { Scratch } from './scratch.ts';

export interface TestAgentOptions {
  search?: AgentOptions['search'];
  /** Keys of `local.yml`. Remote admin is allowed unless this says otherwise. */
  local?: Record<string, unknown>;
  /** Keys of `remote.yml`. */
  remote?: Record<string, unknown>;
}

/** A real agent in this process. `stop` and `start` keep its settings and data; `agent` is then a new one. */
export async function startUnpairedAgent(
  scratch: Scratch,
  { search = 'lunr', local, remote }: TestAgentOptions = {},
) {
  const home = scratch.folder();
  const folder = path.join(home, 'agent');
  const place = { localFile: path.join(folder, 'local.yml'), dataDir: path.join(folder, 'data') };
  const remoteFile = path.join(folder, 'remote.yml');
  mkdirSync(folder);
  writeFileSync(place.localFile, stringify({ remote_admin_policy: 'allow', ...local }));
  writeFileSync(remoteFile, stringify({ name: 'Studio PC', indexer_reserved_space: 0, ...remote }));
  const options: AgentOptions = { place, search };
  const first = await Agent.start(options);
  const handle = {
    agent: first,
    id: first.identity.id,
    /** For `run` from `command.ts`: the command finds this agent there. */
    home,
    options,
    remoteFile,
    /** An admin operation as from the agent's own terminal, which no policy limits. */
    run: ((operation, params) =>
      handle.agent.gateway.runLocal(operation.name, params)) as ManagedAgent['run'],
    stop: () => handle.agent.stop(),
    /** Resolves when it is online again, if it is paired and the relay lets it. */
    start: async () => {
      handle.agent = await Agent.start(options);
      await handle.agent.connection.ready().catch(() => undefined);
    },
  };
  scratch.defer(handle.stop);
  return handle;
}

/** An agent that is paired with `owner` and online. `relayUrl` can route it through a proxy of its own. */
export async function startAgent(
  scratch: Scratch,
  owner: PeerClient,
  options: TestAgentOptions & { relayUrl?: string; passcode?: string } = {},
) {
  const handle = await startUnpairedAgent(scratch, options);
  const token = await handle.agent.pairing.begin(options.relayUrl ?? owner.platform.transport.relayUrl);
  await owner.agents.acceptPairing(token, { passcode: options.passcode });
  await handle.agent.connection.ready();
  return handle;
}
