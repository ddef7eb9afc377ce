import { Handlers } from '../../common/rpc/handlers.ts';
import type { Agent } from '../agent.ts';
import { hashPasscode } from '../policy/passcode-hash.ts';
import {
  awaitOnlineCall,
  awaitPairingCall,
  beginPairingCall,
  describeCall,
  setPasscodeCall,
  stopCall,
  unlockCall,
} from './messages.ts';
import { SocketServer } from './socket-server.ts';

export function controlSocket(agent: Agent): SocketServer {
  const calls = localCalls(agent);
  const answer = (name: string, params: unknown): Promise<unknown> =>
    name.startsWith('local.') ? calls.answer(name, params, undefined) : agent.gateway.runLocal(name, params);
  return new SocketServer(agent.config.local.pid_dir, answer, agent.report);
}

/** What only someone at this computer may ask. */
function localCalls(agent: Agent): Handlers<undefined> {
  const calls = new Handlers<undefined>();
  calls.handle(describeCall, () => {
    const { paired } = agent.pairing;
    return {
      id: agent.identity.id,
      pid: process.pid,
      dataDir: agent.config.dataDir,
      paired: paired && { relayUrl: paired.relayUrl, owner: agent.owner.id, username: paired.username },
      connection: agent.connection.state,
    };
  });
  calls.handle(beginPairingCall, async ({ relayUrl }) => ({ token: await agent.pairing.begin(relayUrl) }));
  calls.handle(awaitPairingCall, () => agent.pairing.completed().then(() => ({})));
  calls.handle(awaitOnlineCall, () => agent.connection.ready().then(() => ({})));
  calls.handle(setPasscodeCall, async ({ passcode }) => {
    const hash = passcode === undefined ? undefined : await hashPasscode(passcode);
    await agent.config.updateRemote((draft) => void (draft.admin_password = hash));
    await agent.policy.passcodes.clear();
    agent.log.info(hash ? 'A new passcode was set.' : 'The passcode was removed.');
    return {};
  });
  calls.handle(unlockCall, async () => {
    await agent.policy.passcodes.clear();
    agent.log.info('The passcode was unlocked.');
    return {};
  });
  calls.handle(stopCall, () => {
    setImmediate(() => void agent.stop()); // After the answer.
    return {};
  });
  return calls;
}
