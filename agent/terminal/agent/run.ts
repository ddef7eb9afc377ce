import { retry } from '../../../common/async/retry.ts';
import { hasCode } from '../../../common/errors.ts';
import { Agent, type AgentOptions } from '../../agent.ts';
import { stopRequested } from '../terminal.ts';
import type { Invocation } from './invocation.ts';
import { findLocalAgent } from './local-agent.ts';

const START_ATTEMPTS = 6;

/** Starts an agent that is to keep running, and tells `note` whenever it loses or regains the relay. */
export async function startLastingAgent(options: AgentOptions, note: (line: string) => void): Promise<Agent> {
  // With its socket closed and its database still open, an earlier agent is on its way out.
  const attempts = (await findLocalAgent(options.place)) ? 1 : START_ATTEMPTS;
  const agent = await retry(() => Agent.start(options), {
    attempts,
    shouldRetry: (error) => hasCode(error, 'locked'),
  });
  // One feature's stray failure is no reason to stop serving.
  process.on('unhandledRejection', agent.report);
  process.on('uncaughtExceptionMonitor', agent.report);
  let troubled = false;
  agent.connection.events.on('state', ({ status, error }) => {
    if (status === 'online' && troubled) note('Connected to the relay again.');
    if (error && error.code !== 'cancelled')
      note(`${error.message}${status === 'offline' ? ' Trying again.' : ''}`);
    troubled = error !== undefined;
  });
  return agent;
}

export async function runAgent(invocation: Invocation): Promise<void> {
  const { place, options } = invocation;
  const stop = stopRequested();
  const agent = await startLastingAgent({ place, search: options.search ?? 'auto' }, (line) =>
    invocation.note(line),
  );
  try {
    await Promise.race([serve(invocation, agent), stop, agent.stopped]);
  } finally {
    await agent.stop();
  }
}

async function serve(invocation: Invocation, agent: Agent): Promise<void> {
  if (!agent.pairing.paired && invocation.interactive) {
    const { runWizard } = await import('./wizard.ts');
    await runWizard(invocation);
  }
  if (!agent.pairing.paired)
    invocation.note('This computer is not paired yet. Run: nano-share agent pair URL');
  await agent.search.ready((line) => invocation.progress(line));
  invocation.progress('');
  await online(agent);
  const { relayUrl } = agent.connection.transport;
  invocation.print({ id: agent.identity.id, url: relayUrl }, `Ready: ${relayUrl}`);
  await agent.stopped;
}

function online({ connection }: Agent): Promise<unknown> {
  return new Promise((resolve) => {
    if (connection.state.status === 'online') resolve(undefined);
    else connection.events.on('online', resolve);
  });
}
