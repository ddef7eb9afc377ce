import type { Account } from '../../../common/accounts/accounts-client.ts';
import { parseRecoveryKey } from '../../../common/accounts/recovery-key.ts';
import type { SecondFactor } from '../../../common/accounts/schemas.ts';
import { hasCode } from '../../../common/errors.ts';
import { openTerminalClient } from '../terminal-client.ts';
import type { Terminal } from '../terminal.ts';
import { askEmail, askNewPassword, askPassword, variableOrAnswer, withCode } from './questions.ts';
import { readRelayAddress } from './relay-address.ts';
import { enterHome } from './sign-in-home.ts';

export async function login(terminal: Terminal, address: string, factor: SecondFactor): Promise<void> {
  printSignedIn(terminal, await signInAtTerminal(terminal, address, factor), readRelayAddress(address).url);
}

/** Signs the home folder in, and asks for whatever the environment does not give. */
export function signInAtTerminal(
  terminal: Terminal,
  address: string,
  factor: SecondFactor = {},
): Promise<Account> {
  const { url, page, token } = readRelayAddress(address);
  return enterHome(terminal.home, url, async (accounts) => {
    if (terminal.interactive) await accounts.relayInfo(); // A wrong address should show before any typing.
    const credentials = { email: await askEmail(terminal), password: await askPassword(terminal) };
    const pass = page === 'sign-in' ? token : undefined;
    return withCode(terminal, factor, (given) => accounts.signIn({ ...credentials, ...given, pass }));
  });
}

export async function recover(terminal: Terminal, address: string, factor: SecondFactor): Promise<void> {
  const { url } = readRelayAddress(address);
  const account = await enterHome(terminal.home, url, async (accounts) => {
    const email = await askEmail(terminal);
    const question = { message: 'Recovery key', check: parseRecoveryKey };
    const recoveryKey = await variableOrAnswer(terminal, 'NANO_RECOVERY_KEY', question);
    const password = await askNewPassword(terminal, 'NANO_NEW_PASSWORD', [email]);
    return withCode(terminal, factor, (given) =>
      accounts.recover({ email, recoveryKey, password, ...given }),
    );
  });
  printSignedIn(terminal, account, url);
}

export async function logout(terminal: Terminal): Promise<void> {
  const opened = await openTerminalClient(terminal.home).catch((error: unknown) => {
    if (!hasCode(error, 'not-signed-in')) throw error;
  });
  try {
    if (!opened || !(await opened.client.accounts.resume())) {
      await opened?.client.accounts.session.end();
      return terminal.print({ signedOut: false }, 'You were not signed in.');
    }
    if (!(await opened.client.accounts.signOut())) {
      terminal.note(
        'The relay could not be told. The keys are gone from here, but this device may stay in your list.',
      );
    }
    terminal.print({ signedOut: true }, 'Signed out.');
  } finally {
    await opened?.close();
  }
}

export function printSignedIn(terminal: Terminal, { id, username, email }: Account, relay: string): void {
  terminal.print({ id, username, email, relay }, `Signed in to ${relay} as ${username}.`);
}
