import type { ManagedAgent } from '../../../common/agents/sharing.ts';
import { NanoError } from '../../../common/errors.ts';
import { readLocalSettings } from '../../config/config.ts';
import type { AgentPlace } from '../../config/local-settings.ts';
import { describeCall, type Description } from '../../control/messages.ts';
import { findSocket, type SocketCaller } from '../../control/socket-client.ts';

/** An agent on this computer, reached through its socket. */
export interface LocalAgent extends ManagedAgent, Description {
  run: SocketCaller;
}

export async function findLocalAgent(place: AgentPlace): Promise<LocalAgent | undefined> {
  const run = await findSocket((await readLocalSettings(place)).pid_dir);
  return run && { ...(await run(describeCall, {})), run };
}

export async function requireLocalAgent(place: AgentPlace): Promise<LocalAgent> {
  const agent = await findLocalAgent(place);
  if (agent) return agent;
  throw notRunning();
}

/** Runs `work` on the running agent, or else on one that is started for just this long. */
export async function withLocalAgent<T>(
  place: AgentPlace,
  work: (agent: LocalAgent) => Promise<T>,
): Promise<T> {
  const running = await findLocalAgent(place);
  if (running) return work(running);
  const { Agent } = await import('../../agent.ts');
  const brief = await Agent.start({ place, search: 'lunr', brief: true });
  try {
    return await work(await requireLocalAgent(place));
  } finally {
    await brief.stop();
  }
}

export function notRunning(): NanoError {
  const remedy = 'Start it with "nano-share up" or "nano-share agent run".';
  return new NanoError('agent-offline', `The agent is not running. ${remedy}`);
}
