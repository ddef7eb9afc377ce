import { configureOperation, rotateSecretsOperation } from '../../../common/agents/admin-operations.ts';
import { checkNewPasscode, MIN_PASSCODE_DIGITS, normalizePasscode } from '../../../common/agents/passcode.ts';
import { messageOf, NanoError } from '../../../common/errors.ts';
import { setPasscodeCall, unlockCall } from '../../control/messages.ts';
import { type Invocation, PROMPT_CONTEXT } from './invocation.ts';
import { withLocalAgent } from './local-agent.ts';
import { withTarget } from './target.ts';

export async function changeSettings(invocation: Invocation): Promise<void> {
  const { name, denyAnonymous, requireExplicitPeerTrust } = invocation.options;
  const toBoolean = (value?: string): boolean | undefined => (value === undefined ? undefined : value === 'true');
  const change = { name, denyAnonymous: toBoolean(denyAnonymous), requireVerified: toBoolean(requireExplicitPeerTrust) };
  if (Object.values(change).every((value) => value === undefined)) {
    throw new NanoError('invalid-input', 'Name a setting to change. See: nano-share agent set --help');
  }
  await withTarget(invocation, (agent) => agent.run(configureOperation, change));
  invocation.print(change, 'Saved.');
}

export async function setPasscode(invocation: Invocation): Promise<void> {
  const passcode = invocation.options.remove ? undefined : await newPasscode(invocation);
  await withLocalAgent(invocation.place, (agent) => agent.run(setPasscodeCall, { passcode }));
  invocation.print({ passcode: passcode ? 'set' : 'none' }, `The passcode is ${passcode ? 'set' : 'removed'}.`);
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
export async function askNewPasscode({ optional = false } = {}): Promise<string> {
  const { password } = await import('@inquirer/prompts');
  const validate = (typed: string): true | string => {
    try {
      if (typed || !optional) checkNewPasscode(typed);
      return true;
    } catch (error) {
      return messageOf(error);
    }
  };
  const message = `New passcode (${MIN_PASSCODE_DIGITS} digits or more)`;
  for (;;) {
    const first = await password({ message, mask: true, validate }, PROMPT_CONTEXT);
    const second = first && (await password({ message: 'The same again', mask: true }, PROMPT_CONTEXT));
    if (normalizePasscode(first) === normalizePasscode(second)) return first;
    process.stderr.write('The two differ.\n');
  }
}

async function newPasscode({ interactive }: Invocation): Promise<string> {
  if (process.env.NANO_PASSCODE) return process.env.NANO_PASSCODE;
  if (interactive) return askNewPasscode();
  throw new NanoError('invalid-input', 'Set NANO_PASSCODE to the new passcode, or run this in a terminal.');
}
