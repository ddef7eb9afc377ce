import {
  configureOperation,
  createDriveOperation,
  statusOperation,
} from '../../../common/agents/admin-operations.ts';
import { NanoError } from '../../../common/errors.ts';
import { setPasscodeCall } from '../../control/messages.ts';
import { ask, choose } from '../accounts/questions.ts';
import { readRelayAddress } from '../accounts/relay-address.ts';
import { withClient } from '../terminal-client.ts';
import { shareAsRoom } from './drives.ts';
import type { Invocation } from './invocation.ts';
import { findLocalAgent, type LocalAgent, withLocalAgent } from './local-agent.ts';
import { pairByLink, pairBySignIn, signedInRelay } from './pairing.ts';
import { askNewPasscode } from './settings.ts';

const instead = 'In a script, use "agent pair" and "agent share"';

export async function setUp(invocation: Invocation, url?: string): Promise<void> {
  if (!invocation.interactive) {
    throw new NanoError('invalid-input', `Setup asks questions. ${instead}.`);
  }
  await runWizard(invocation, url);
  const next = 'Start it with "nano-share agent run", or with the computer: nano-share agent service install';
  const running = (await findLocalAgent(invocation.place)) !== undefined;
  invocation.print(
    { running },
    running ? 'The agent is set up and running.' : ['The agent is set up.', next],
  );
}

/** Asks only for what is still missing, so that it can be run again. */
export function runWizard(invocation: Invocation, url?: string): Promise<void> {
  return withLocalAgent(invocation.place, async (agent) => {
    if (agent.paired) invocation.note(`This computer is paired with ${agent.paired.username}.`);
    else await askToPair(invocation, agent, url);

    const { policy, passcode, readOnly } = await agent.run(statusOperation, {});
    if (readOnly) return;
    if (policy === 'restrict' && passcode === 'none') {
      invocation.note(
        'A passcode lets you manage this computer from the app. Leave it empty to allow that only here.',
      );
      const chosen = await askNewPasscode(invocation, true);
      if (chosen) await agent.run(setPasscodeCall, { passcode: chosen });
    }
    if (await signedInRelay(invocation)) await askForFolder(invocation, agent);
    else invocation.note('Choose the folders to share in the app, under Computers.');
  });
}

async function askToPair(invocation: Invocation, agent: LocalAgent, typedUrl?: string): Promise<void> {
  const signedIn = await signedInRelay(invocation);
  const address = { message: "The relay's address", instead, suggestion: signedIn, check: readRelayAddress };
  const { url } = readRelayAddress(typedUrl ?? (await ask(invocation, address)));
  const { name: suggestion, readOnly } = await agent.run(statusOperation, {});
  const rename = (name: string): Promise<unknown> => agent.run(configureOperation, { name });
  if (!readOnly)
    await ask(invocation, { message: 'A name for this computer', instead, suggestion, check: rename });
  const choices = [
    { name: 'Sign in here', value: pairBySignIn },
    { name: 'Open a link in a browser where I am signed in', value: pairByLink },
  ];
  const message = 'How do you want to connect it to your account?';
  const pairBy = signedIn === url ? pairBySignIn : await choose(invocation, message, choices);
  await pairBy(invocation, agent, url);
  invocation.note('This computer is now paired.');
}

async function askForFolder(invocation: Invocation, agent: LocalAgent): Promise<void> {
  // A folder that is dragged onto a terminal arrives in quotes.
  const folderOf = (typed: string): string => invocation.folder(typed.trim().replace(/^(['"])(.*)\1$/, '$2'));
  const check = (typed: string): Promise<unknown> =>
    agent.run(createDriveOperation, { path: folderOf(typed) });
  const typed = await ask(invocation, {
    message: 'A folder to share (empty for none)',
    instead,
    optional: true,
    check,
  });
  if (!typed) return;
  const room = await withClient(invocation.home, (client) => shareAsRoom(client, agent, folderOf(typed)));
  invocation.note(`The new room "${room.name}" shows it.`);
}
