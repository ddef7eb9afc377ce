import { shareFolder } from '../../common/agents/sharing.ts';
import { signUp } from './accounts.ts';
import { startAgent, type TestAgentOptions } from './agent.ts';
import { startDishonestRelay } from './dishonest-relay.ts';
import { startRelay, type TestRelay } from './relay.ts';
import type { Scratch } from './scratch.ts';

export interface StackOptions extends TestAgentOptions {
  /** The drive. A new, empty folder by default. */
  folder?: string;
  roomName?: string;
  /** Keys of `relay.yml`. */
  settings?: Parameters<typeof startRelay>[1];
  /** A relay that is running already. Everyone connects to its `url`, which may be a proxy's. */
  relay?: TestRelay;
  /** Where the agent connects instead. */
  agentRelayUrl?: string;
  passcode?: string;
}

export type Stack = Awaited<ReturnType<typeof startStack>>;

/** A relay, the owner "olivia", her agent, and her room that shows `folder` and allows links, in this process. */
export async function startStack(scratch: Scratch, options: StackOptions = {}) {
  const folder = options.folder ?? scratch.folder();
  const relay = options.relay ?? (await startRelay(scratch, options.settings));
  const owner = await signUp(scratch, relay, 'olivia');
  const agent = await startAgent(scratch, owner.client, { ...options, relayUrl: options.agentRelayUrl });
  const room = await shareFolder(owner.client, agent, {
    folder,
    name: options.roomName ?? 'Studio',
    links: true,
  });
  return { scratch, relay, agent, owner, room, folder };
}

export type DishonestStack = Awaited<ReturnType<typeof startDishonestStack>>;

/** The same, with everyone connected through `dishonest`, whose address `relay.url` now is. */
export async function startDishonestStack(scratch: Scratch, options: StackOptions = {}) {
  const relay = await startRelay(scratch, options.settings);
  const dishonest = await startDishonestRelay(scratch, relay.url);
  relay.url = dishonest.url;
  return { ...(await startStack(scratch, { ...options, relay })), dishonest };
}
