import { nano } from '../bridge/bridge.ts';
import { confirm } from '../ui/prompts.ts';

export async function signOut(): Promise<void> {
  const account = await nano.accounts.current();
  const removed =
    'Files kept offline, and anything that still waits to be sent, are removed from this device.';
  const warning = 'You have no recovery key, so you will need your password to get back in.';
  await confirm({
    title: 'Sign out?',
    text: account?.recoveryKeyCreated ? removed : `${removed} ${warning}`,
    action: 'Sign out',
    run: () => nano.accounts.signOut(),
  });
}
