import { existingFolder } from '../../agent/admin/folder-picker.ts';
import { awaitOnlineCall, beginPairingCall } from '../../agent/control/messages.ts';
import { signInHome } from '../../agent/terminal/accounts/sign-in-home.ts';
import { shareAsRoom } from '../../agent/terminal/agent/drives.ts';
import type { LocalAgent } from '../../agent/terminal/agent/local-agent.ts';
import { pairWith, signedInRelay } from '../../agent/terminal/agent/pairing.ts';
import { checkOwner } from '../../agent/terminal/agent/target.ts';
import { withClient } from '../../agent/terminal/terminal-client.ts';
import { checkPasswordStrength } from '../../common/accounts/password-strength.ts';
import { suggestUsername } from '../../common/accounts/typed-text.ts';
import { createDriveOperation, statusOperation } from '../../common/agents/admin-operations.ts';
import type { PeerClient } from '../../common/client/peer-client.ts';
import type { RelayReady } from './up-relay.child.ts';

export interface Credentials {
  email: string;
  password: string;
}

export interface Setting {
  home: string;
  relay: RelayReady;
  agent: LocalAgent;
  folder?: string;
}

/** Does whatever is still missing that can be done from here. Resolves to a link for the rest, if there is any. */
export async function finishSetup(setting: Setting, credentials?: Credentials): Promise<string | undefined> {
  const { home, relay, agent, folder } = setting;
  // The agent has said why it is refused, and the relay is of use without it.
  if (agent.paired) await agent.run(awaitOnlineCall, {}).catch(() => undefined);
  if (credentials) await signIn(setting, credentials);
  else if (relay.claimSecret || !(await isSignedIn(setting))) return setupLink(setting);
  if (agent.paired && !folder) return undefined;

  await withClient(home, async (client) => {
    if (agent.paired) checkOwner(agent, client);
    else await pairWith(client, agent);
    if (folder) await shareOnce(client, agent, folder);
  });
  return undefined;
}

async function isSignedIn({ home, relay }: Setting): Promise<boolean> {
  return (await signedInRelay({ home })) === relay.localUrl;
}

async function signIn(setting: Setting, credentials: Credentials): Promise<void> {
  const { home, relay } = setting;
  const { localUrl, claimSecret: secret } = relay;
  if (secret) {
    await checkPasswordStrength(credentials.password);
    await signInHome(home, localUrl, {
      ...credentials,
      secret,
      username: suggestUsername(credentials.email),
    });
  } else if (!(await isSignedIn(setting))) {
    await signInHome(home, localUrl, credentials);
  }
}

async function shareOnce(client: PeerClient, agent: LocalAgent, folder: string): Promise<void> {
  const { path } = await agent.run(createDriveOperation, { path: folder });
  const { drives } = await agent.run(statusOperation, {});
  const claimed = drives.find((drive) => drive.path === path)?.rooms.map(({ id }) => id) ?? [];
  const rooms = await client.rooms.list();
  if (!rooms.some(({ id }) => claimed.includes(id))) await shareAsRoom(client, agent, folder);
}

/** The one link of the first run. Its secrets are in the fragment, which a browser does not send. */
async function setupLink({ relay, agent, folder }: Setting): Promise<string | undefined> {
  const query = new URLSearchParams();
  if (relay.claimSecret) query.set('claim', relay.claimSecret);
  if (agent.paired) {
    const shared = (await agent.run(statusOperation, {})).drives.filter(({ rooms }) => rooms.length > 0);
    const real = folder && (await existingFolder(folder));
    if (shared.some(({ path }) => !folder || path === real)) return undefined;
    query.set('computer', agent.id);
  } else {
    query.set('pair', (await agent.run(beginPairingCall, { relayUrl: relay.localUrl })).token);
  }
  if (folder) query.set('folder', folder);
  return `${relay.publicUrl}#/welcome?${query}`;
}
