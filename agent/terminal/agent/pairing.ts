import type { PeerClient } from '../../../common/client/peer-client.ts';
import { hasCode, NanoError } from '../../../common/errors.ts';
import { formatAge } from '../../../common/wording/amounts.ts';
import { awaitOnlineCall, awaitPairingCall, beginPairingCall, describeCall } from '../../control/messages.ts';
import { alreadyPaired } from '../../pairing/refusals.ts';
import { signInAtTerminal } from '../accounts/login.ts';
import { readRelayAddress } from '../accounts/relay-address.ts';
import { withClient } from '../terminal-client.ts';
import { columns } from '../terminal.ts';
import type { Invocation } from './invocation.ts';
import { type LocalAgent, withLocalAgent } from './local-agent.ts';
import { findAgent } from './target.ts';

export async function pair(invocation: Invocation, typedUrl?: string): Promise<void> {
  await withLocalAgent(invocation.place, async (agent) => {
    if (agent.paired) throw alreadyPaired(agent.paired.username);
    const url = typedUrl ? readRelayAddress(typedUrl).url : await signedInRelay(invocation);
    if (!url) throw new NanoError('invalid-input', "Give the relay's address: nano-share agent pair URL");
    await (invocation.options.link ? pairByLink : pairBySignIn)(invocation, agent, url);
    const { id, paired } = await agent.run(describeCall, {});
    invocation.print({ id, owner: paired?.username, url }, `Paired with ${paired?.username}.`);
  });
}

export async function pairByLink(invocation: Invocation, agent: LocalAgent, relayUrl: string): Promise<void> {
  const { token } = await agent.run(beginPairingCall, { relayUrl });
  invocation.note(
    'Open this link in a browser where you are signed in. It works once, and only while this waits.',
  );
  invocation.note(new URL(`#/pair/${token}`, relayUrl).href);
  await agent.run(awaitPairingCall, {});
  await agent.run(awaitOnlineCall, {});
}

export async function pairBySignIn(invocation: Invocation, agent: LocalAgent, url: string): Promise<void> {
  if ((await signedInRelay(invocation)) !== url) await signInAtTerminal(invocation, url);
  await withClient(invocation.home, (client) => pairWith(client, agent));
}

/** The terminal opens the pairing link itself. */
export async function pairWith(client: PeerClient, agent: LocalAgent): Promise<void> {
  const { token } = await agent.run(beginPairingCall, { relayUrl: client.platform.transport.relayUrl });
  await client.agents.acceptPairing(token, { passcode: process.env.NANO_PASSCODE });
  await agent.run(awaitOnlineCall, {});
}

/** The address of the relay that this home is signed in to, if any. */
export async function signedInRelay({ home }: Pick<Invocation, 'home'>): Promise<string | undefined> {
  try {
    return await withClient(home, async (client) => client.platform.transport.relayUrl);
  } catch (error) {
    if (hasCode(error, 'not-signed-in', 'session-ended', 'relay-offline')) return undefined;
    throw error;
  }
}

export async function listAgents(invocation: Invocation): Promise<void> {
  const agents = await withClient(invocation.home, (client) => client.agents.list());
  const rows = agents.map(({ id, name, online, lastSeen, refusal }) => {
    const offline = lastSeen ? `offline, last seen ${formatAge(lastSeen)}` : 'offline';
    return [name, id, online ? 'online' : (refusal ?? offline)];
  });
  invocation.print(
    agents.map(({ id, name, online, lastSeen, refusal }) => ({ id, name, online, lastSeen, refusal })),
    rows.length > 0 ? columns(rows) : 'No computer is paired yet. Run: nano-share agent setup',
  );
}

export async function revokeAgent(invocation: Invocation, computer: string): Promise<void> {
  await withClient(invocation.home, async (client) => {
    const { id, name } = await findAgent(client, computer);
    await invocation.confirm(`Remove ${name} for good? Its rooms lose their files, which stay on its disk.`);
    await client.agents.revoke(id);
    invocation.print({ id, name }, `Removed ${name}.`);
  });
}
