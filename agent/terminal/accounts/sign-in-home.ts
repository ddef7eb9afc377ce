import type { Account, AccountsClient } from '../../../common/accounts/accounts-client.ts';
import type { ClaimOptions } from '../../../common/accounts/registration.ts';
import type { SignInOptions } from '../../../common/accounts/sign-in.ts';
import { openTerminalClient } from '../terminal-client.ts';

/** Signs a home folder in, in place of whoever was. With a claim `secret`, it makes the relay's first account. */
export function signInHome(
  home: string,
  url: string,
  credentials: SignInOptions | ClaimOptions,
): Promise<Account> {
  return enterHome(home, url, (accounts) =>
    'secret' in credentials ? accounts.claim(credentials) : accounts.signIn(credentials),
  );
}

/** Runs `enter`, which ends in a session, and keeps that session in the home folder. */
export async function enterHome(
  home: string,
  url: string,
  enter: (accounts: AccountsClient) => Promise<Account>,
): Promise<Account> {
  const { client, saveRelay, close } = await openTerminalClient(home, url);
  try {
    const account = await enter(client.accounts);
    await saveRelay();
    return account;
  } finally {
    await close();
  }
}
