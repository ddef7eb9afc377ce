import type { AgentView } from '../../../common/agents/agent-directory.ts';
import type { ManagedAgent } from '../../../common/agents/sharing.ts';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import { hasCode, NanoError } from '../../../common/errors.ts';
import { awaitOnlineCall } from '../../control/messages.ts';
import { notPaired } from '../../pairing/refusals.ts';
import { ask } from '../accounts/questions.ts';
import { withClient } from '../terminal-client.ts';
import type { Invocation } from './invocation.ts';
import { type LocalAgent, withLocalAgent } from './local-agent.ts';

/** Runs `work` on the agent here, or on the one that `--computer` names. */
export function withTarget<T>(invocation: Invocation, work: (agent: ManagedAgent) => Promise<T>): Promise<T> {
  if (invocation.options.computer) return withOwnedTarget(invocation, work);
  return withLocalAgent(invocation.place, work);
}

/** The same, for work that needs the owner's signature, and so the owner's sign-in at this terminal. */
export function withOwnedTarget<T>(
  invocation: Invocation,
  work: (agent: ManagedAgent, client: PeerClient) => Promise<T>,
): Promise<T> {
  const { computer } = invocation.options;
  return withClient(invocation.home, async (client) => {
    if (computer) return work(remoteAgent(invocation, client, await findAgent(client, computer)), client);
    return withLocalAgent(invocation.place, async (agent) => {
      checkOwner(agent, client);
      await agent.run(awaitOnlineCall, {});
      return work(agent, client);
    });
  });
}

export function checkOwner({ paired }: Pick<LocalAgent, 'paired'>, client: PeerClient): void {
  if (!paired) throw notPaired();
  if (paired.owner === client.principal.id) return;
  throw new NanoError('not-permitted', `This computer belongs to ${paired.username}. Sign in as them first.`);
}

export async function findAgent(client: PeerClient, nameOrId: string): Promise<AgentView> {
  const fold = (name: string): string => name.normalize('NFC').trim().toLowerCase();
  const agents = await client.agents.list();
  const [found, another] = agents.filter(({ id, name }) => id === nameOrId || fold(name) === fold(nameOrId));
  if (!found)
    throw new NanoError('not-found', `You have no computer "${nameOrId}". See: nano-share agent list`);
  if (another)
    throw new NanoError('invalid-input', `Several computers are called "${nameOrId}". Give the id.`);
  return found;
}

/** Asks for the passcode when the agent first wants one. */
function remoteAgent(invocation: Invocation, client: PeerClient, { id }: AgentView): ManagedAgent {
  let passcode = process.env.NANO_PASSCODE;
  const run: ManagedAgent['run'] = async (operation, params) => {
    try {
      return await client.channels.admin(id, operation, params, { passcode });
    } catch (error) {
      if (!hasCode(error, 'needs-passcode')) throw error;
      passcode = await ask(invocation, {
        message: 'Passcode of that computer',
        instead: 'Set NANO_PASSCODE',
        hidden: true,
      });
      return run(operation, params);
    }
  };
  return { id, run };
}
