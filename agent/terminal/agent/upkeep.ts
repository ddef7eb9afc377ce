import { existsSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { sleep } from '../../../common/async/sleep.ts';
import { hasCode, NanoError } from '../../../common/errors.ts';
import { Config } from '../../config/config.ts';
import { stopCall } from '../../control/messages.ts';
import { identityFile } from '../../pairing/identity-file.ts';
import { openState, stateFolder } from '../../state.ts';
import type { Invocation } from './invocation.ts';
import { requireLocalAgent } from './local-agent.ts';

const STOP_CHECK_MS = 50;
const STOP_CHECKS = 600;

export async function stopAgent(invocation: Invocation): Promise<void> {
  const agent = await requireLocalAgent(invocation.place);
  await agent.run(stopCall, {});
  for (let check = 0; await isInUse(agent.dataDir); check++) {
    if (check === STOP_CHECKS)
      throw new NanoError('timeout', `The agent (process ${agent.pid}) is still stopping.`);
    await sleep(STOP_CHECK_MS);
  }
  invocation.print({}, 'The agent has stopped.');
}

export async function unpair(invocation: Invocation): Promise<void> {
  const config = await configOfStoppedAgent(invocation);
  await invocation.confirm("Forget this computer's owner, keys and rooms? Its folders stay.");
  await config.updateRemote((draft) => {
    // The next owner must not inherit the choice of folders, nor the passcode.
    Object.assign(draft, { drives: [], room_blocks: {}, admin_password: undefined, secrets: undefined });
  });
  await rm(stateFolder(config.dataDir), { recursive: true, force: true });
  await rm(identityFile(config.dataDir), { force: true });
  invocation.print({}, 'Unpaired. If the app still lists this computer, remove it there.');
}

export async function repairState(invocation: Invocation): Promise<void> {
  const config = await configOfStoppedAgent(invocation);
  const folder = stateFolder(config.dataDir);
  if (!existsSync(folder)) throw new NanoError('not-found', `There is no database in ${config.dataDir}.`);
  await invocation.confirm('Set the database aside? The agent then takes the rooms from the relay again.');
  const aside = `${folder}.damaged-${Date.now()}`;
  await rename(folder, aside);
  invocation.print({ movedTo: aside }, `The old database is now ${aside}. Start the agent again.`);
}

async function configOfStoppedAgent({ place }: Invocation): Promise<Config> {
  const config = await Config.load(place);
  if (await isInUse(config.dataDir)) {
    throw new NanoError('locked', 'The agent is running. First run: nano-share agent stop');
  }
  return config;
}

async function isInUse(dataDir: string): Promise<boolean> {
  if (!existsSync(stateFolder(dataDir))) return false;
  try {
    await (await openState(dataDir)).close();
    return false;
  } catch (error) {
    return hasCode(error, 'locked');
  }
}
