import { plainDigits } from '../../../common/accounts/typed-text.ts';
import { configureOperation, rotateSecretsOperation } from '../../../common/agents/admin-operations.ts';
import { checkNewPasscode, MIN_PASSCODE_DIGITS } from '../../../common/agents/passcode.ts';
import { NanoError } from '../../../common/errors.ts';
import { setPasscodeCall, unlockCall } from '../../control/messages.ts';
import { ask } from '../accounts/questions.ts';
import type { Invocation } from './invocation.ts';
import { withLocalAgent } from './local-agent.ts';
import { withTarget } from './target.ts';

export async function changeSettings(invocation: Invocation): Promise<void> {
  const { name, denyAnonymous, requireExplicitPeerTrust } = invocation.options;
  const toBoolean = (value?: string): boolean | undefined =>
    value === undefined ? undefined : value === 'true';
  const change = {
    name,
    denyAnonymous: toBoolean(denyAnonymous),
    requireExplicitPeerTrust: toBoolean(requireExplicitPeerTrust),
  };
  if (Object.values(change).every((value) => value === undefined)) {
    throw new NanoError('invalid-input', 'Name a setting to change. See: nano-share agent set --help');
  }
  await withTarget(invocation, (agent) => agent.run(configureOperation, change));
  invocation.print(change, 'Saved.');
}

export async function setPasscode(invocation: Invocation): Promise<void> {
  const passcode = invocation.options.remove
    ? undefined
    : process.env.NANO_PASSCODE || (await askNewPasscode(invocation));
  await withLocalAgent(invocation.place, (agent) => agent.run(setPasscodeCall, { passcode }));
  invocation.print(
    { passcode: passcode ? 'set' : 'none' },
    `The passcode is ${passcode ? 'set' : 'removed'}.`,
  );
}

export async function unlock(invocation: Invocation): Promise<void> {
  await withLocalAgent(invocation.place, (agent) => agent.run(unlockCall, {}));
  invocation.print({}, 'The passcode can be tried again.');
}

export async function rotateSecrets(invocation: Invocation): Promise<void> {
  await withTarget(invocation, (agent) => agent.run(rotateSecretsOperation, {}));
  invocation.print({}, 'New secrets are in use.');
}

/** Asks twice. An `optional` one may be empty. */
export async function askNewPasscode(invocation: Invocation, optional = false): Promise<string> {
  const question = { instead: 'Set NANO_PASSCODE', hidden: true };
  const message = `New passcode (${MIN_PASSCODE_DIGITS} digits or more)`;
  const first = await ask(invocation, { ...question, message, optional, check: checkNewPasscode });
  const second = first && (await ask(invocation, { ...question, message: 'The same again' }));
  if (plainDigits(first) === plainDigits(second)) return first;
  invocation.note('The two differ.');
  return askNewPasscode(invocation, optional);
}
