import type { Invitation } from '../../../common/accounts/entry-messages.ts';
import { normaliseEmail, normaliseUsername, suggestUsername } from '../../../common/accounts/typed-text.ts';
import { whereMailWent } from '../../../common/accounts/where-mail-went.ts';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import { NanoError } from '../../../common/errors.ts';
import { openTerminalClient } from '../terminal-client.ts';
import type { Terminal } from '../terminal.ts';
import { printSignedIn } from './login.ts';
import { ask, askEmail, askNewPassword, askPassword } from './questions.ts';
import { readRelayAddress, type RelayAddress } from './relay-address.ts';
import { enterHome } from './sign-in-home.ts';

interface Credentials {
  email: string;
  password: string;
}

/** Takes whichever step the address stands for, and at a terminal goes on to the end. */
export async function register(
  terminal: Terminal,
  address: string,
  options: { username?: string },
): Promise<void> {
  const link = readRelayAddress(address);
  const { url, page, token = '' } = link;
  const given = options.username === undefined ? undefined : normaliseUsername(options.username);
  const email = normaliseEmail(await askEmail(terminal));
  const password = await (page === 'confirm'
    ? askPassword(terminal)
    : askNewPassword(terminal, 'NANO_PASSWORD', [email]));
  const credentials = { email, password };
  const isLastStep = page === 'confirm' || page === 'claim';
  if (!isLastStep) {
    const sent = await requestLink(terminal, link, credentials);
    if (!terminal.interactive) {
      return terminal.print({ email, relay: url }, [sent, 'Open its link, or run: nano-share register LINK']);
    }
    terminal.note(sent);
  }
  const secret = isLastStep ? token : await askForLink(terminal);
  const username = given ?? (await askUsername(terminal, email));
  const account = await enterHome(terminal.home, url, (accounts) =>
    page === 'claim'
      ? accounts.claim({ ...credentials, username, secret })
      : accounts.confirm({ ...credentials, username, token: secret }),
  );
  printSignedIn(terminal, account, url);
  terminal.note('Nobody can reset a forgotten password. To be safe, run: nano-share account recovery-key');
}

/** Resolves to a sentence that says where the link went. */
async function requestLink(
  terminal: Terminal,
  link: RelayAddress,
  credentials: Credentials,
): Promise<string> {
  const { client, close } = await openTerminalClient(terminal.home, link.url);
  try {
    const invitation = await invitationIn(link, client, credentials.email);
    await client.accounts.register({ ...credentials, invitation });
    const outbox = whereMailWent(await client.accounts.relayInfo());
    return `A mail with the next step went to ${credentials.email}. ${outbox}`.trim();
  } finally {
    await close();
  }
}

async function invitationIn(
  { page, token }: RelayAddress,
  client: PeerClient,
  email: string,
): Promise<Invitation | undefined> {
  if (token && page === 'sign-up') return { from: 'operator', token };
  if (token && page === 'join')
    return { from: 'room', pass: await client.links.registrationPass(token, email) };
  return undefined;
}

async function askForLink(terminal: Terminal): Promise<string> {
  const tokenOf = (link: string): string => {
    const { page, token } = readRelayAddress(link);
    if (page === 'confirm' && token) return token;
    throw new NanoError('invalid-input', 'Paste the whole link from the mail.');
  };
  return tokenOf(
    await ask(terminal, { message: 'The link in the mail', instead: 'Pass the link', check: tokenOf }),
  );
}

async function askUsername(terminal: Terminal, email: string): Promise<string> {
  const suggestion = suggestUsername(email);
  if (!terminal.interactive) return suggestion;
  return ask(terminal, {
    message: 'Username',
    instead: 'Add --username',
    suggestion,
    check: normaliseUsername,
  });
}
