import type { AdminAccess } from '../../common/agents/agents-client.ts';
import { cancelled, hasCode } from '../../common/errors.ts';
import { nano } from '../bridge/bridge.ts';
import { ask } from '../ui/prompts.ts';

/** A tab left open should not stay a way into the computer. */
const REMEMBERED_MS = 15 * 60_000;

/** In this page's memory only. */
const passcodes = new Map<string, { passcode: string; used: number }>();
nano.on('session.ended', () => passcodes.clear());

export function rememberPasscode(agent: string, passcode: string): void {
  passcodes.set(agent, { passcode, used: Date.now() });
}

/** Runs an admin command, and asks for the computer's passcode if it wants one. */
export async function withAccess<T>(agent: string, work: (access: AdminAccess) => Promise<T>): Promise<T> {
  const known = passcodes.get(agent);
  const passcode = known && Date.now() - known.used < REMEMBERED_MS ? known.passcode : undefined;
  try {
    const result = await work({ agent, passcode });
    if (passcode) rememberPasscode(agent, passcode);
    return result;
  } catch (error) {
    if (!hasCode(error, 'needs-passcode', 'wrong-passcode')) throw error;
    passcodes.delete(agent);
    rememberPasscode(agent, await askPasscode(agent));
    return withAccess(agent, work);
  }
}

/** For asking before a dialog opens, and not on top of it. */
export function unlock(agent: string): Promise<void> {
  return withAccess(agent, (access) => nano.agents.checkAccess(access));
}

async function askPasscode(agent: string): Promise<string> {
  const { name } = await nano.agents.get(agent);
  const passcode = await ask({
    title: 'Enter the passcode',
    text: `${name} asks for its passcode before it can be managed from here.`,
    label: 'Passcode',
    type: 'password',
    action: 'Unlock',
    run: (typed) => nano.agents.checkAccess({ agent, passcode: typed }),
  });
  if (passcode === undefined) throw cancelled();
  return passcode;
}
