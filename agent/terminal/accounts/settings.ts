import { readFile } from 'node:fs/promises';
import type { SecondFactor } from '../../../common/accounts/schemas.ts';
import { normaliseCode, normaliseEmail } from '../../../common/accounts/typed-text.ts';
import { messageOf, NanoError } from '../../../common/errors.ts';
import { withClient } from '../terminal-client.ts';
import { columns, type Terminal } from '../terminal.ts';
import { ask, askNewPassword, askPassword, requireYes, withCode } from './questions.ts';

const AVATAR_PIXELS = 128;

export function whoami(terminal: Terminal): Promise<void> {
  return withClient(terminal.home, async ({ accounts, platform }) => {
    const { id, username, details } = accounts.session.require();
    const { email, codeAtSignIn, hasAuthenticator } = details;
    const relay = platform.transport.relayUrl;
    const hasRecoveryKey = details.recoveryKeyCreated !== undefined;
    terminal.print(
      { id, username, email, relay, codeAtSignIn, hasAuthenticator, hasRecoveryKey },
      columns([
        ['Username', username],
        ['Email', email],
        ['Relay', relay],
        [
          'Codes',
          `${hasAuthenticator ? 'from an app' : 'by mail'}, ${codeAtSignIn ? 'also' : 'not'} at sign-in`,
        ],
        ['Recovery key', hasRecoveryKey ? 'made' : 'none (run: nano-share account recovery-key)'],
      ]),
    );
  });
}

export function setPassword(terminal: Terminal, factor: SecondFactor): Promise<void> {
  return withClient(terminal.home, async ({ accounts }) => {
    const { username, details } = accounts.session.require();
    const password = await askNewPassword(terminal, 'NANO_NEW_PASSWORD', [username, details.email]);
    await withCode(terminal, factor, (given) => accounts.setPassword(password, given));
    terminal.print({}, 'Your password is changed, and your other devices are signed out.');
  });
}

export function setEmail(
  terminal: Terminal,
  address: string,
  options: SecondFactor & { newAddressCode?: string },
): Promise<void> {
  return withClient(terminal.home, async ({ accounts }) => {
    const change = { email: normaliseEmail(address), password: await askPassword(terminal) };
    let { code, newAddressCode } = options;
    if (newAddressCode === undefined) {
      const { codeHint } = await accounts.prepareEmailChange({ ...change, mailCode: options.mailCode });
      const mailed = `A code was mailed to ${change.email}.`;
      if (!terminal.interactive) {
        const own = codeHint ? ` ${codeHint} Give that one with --code.` : '';
        throw new NanoError('needs-code', `${mailed} Run this again with --new-address-code.${own}`);
      }
      newAddressCode = await askCode(terminal, mailed);
      if (codeHint) code = await askCode(terminal, codeHint);
    }
    await accounts.changeEmail({ ...change, code, newAddressCode });
    terminal.print({ email: change.email }, `Your email is now ${change.email}.`);
  });
}

export async function setAvatar(
  terminal: Terminal,
  file: string | undefined,
  { remove = false },
): Promise<void> {
  if (remove === (file !== undefined))
    throw new NanoError('invalid-input', 'Name a picture, or add --remove.');
  const avatar = file === undefined ? undefined : await readAvatar(file);
  await withClient(terminal.home, ({ accounts }) => accounts.setAvatar(avatar));
  terminal.print({}, avatar ? 'Your picture is set.' : 'Your picture is removed.');
}

export function createRecoveryKey(terminal: Terminal, { yes = false }): Promise<void> {
  return withClient(terminal.home, async ({ accounts }) => {
    if (accounts.session.require().details.recoveryKeyCreated !== undefined && !yes) {
      await requireYes(terminal, 'Replace your recovery key, and make the old one useless?');
    }
    const recoveryKey = await accounts.createRecoveryKey();
    terminal.print({ recoveryKey }, recoveryKey);
    terminal.note('Keep this key away from this computer. Without it, nobody can restore your account.');
  });
}

export function setCodeAtSignIn(terminal: Terminal, enabled: boolean, factor: SecondFactor): Promise<void> {
  return withClient(terminal.home, async ({ accounts }) => {
    await withCode(terminal, factor, (given) => accounts.setCodeAtSignIn(enabled, given));
    terminal.print(
      { codeAtSignIn: enabled },
      `Signing in ${enabled ? 'now needs' : 'no longer needs'} a code.`,
    );
  });
}

export function addAuthenticator(terminal: Terminal, factor: SecondFactor): Promise<void> {
  return withClient(terminal.home, async ({ accounts }) => {
    if (!terminal.interactive)
      throw new NanoError('invalid-input', 'Run this at a terminal, or use the app.');
    const { secret, uri } = await accounts.proposeAuthenticator();
    const { renderUnicodeCompact } = await import('uqr');
    process.stderr.write(`${renderUnicodeCompact(uri, { border: 2 })}\n`);
    const appCode = await askCode(
      terminal,
      `Scan this with the app, or type in ${secret}. Then enter its code.`,
    );
    await withCode(terminal, factor, (given) => accounts.addAuthenticator(secret, appCode, given));
    terminal.print({ hasAuthenticator: true }, 'Codes now come from your authenticator app.');
  });
}

export function removeAuthenticator(terminal: Terminal, factor: SecondFactor): Promise<void> {
  return withClient(terminal.home, async ({ accounts }) => {
    await withCode(terminal, factor, (given) => accounts.removeAuthenticator(given));
    terminal.print({ hasAuthenticator: false }, 'Codes now come by mail.');
  });
}

export function deleteAccount(terminal: Terminal, options: SecondFactor & { yes?: boolean }): Promise<void> {
  return withClient(terminal.home, async ({ accounts }) => {
    const { id, username } = accounts.session.require();
    if (!options.yes) await requireYes(terminal, `Delete the account ${username} and its rooms for good?`);
    await withCode(terminal, options, (given) => accounts.deleteAccount(given));
    terminal.print({ id, username }, `The account ${username} is deleted.`);
  });
}

function askCode(terminal: Terminal, hint: string): Promise<string> {
  terminal.note(hint);
  return ask(terminal, { message: 'Code', instead: 'Add --code', check: normaliseCode });
}

export async function readAvatar(file: string): Promise<Uint8Array> {
  const { default: sharp } = await import('sharp');
  try {
    const square = sharp(await readFile(file))
      .autoOrient()
      .resize(AVATAR_PIXELS, AVATAR_PIXELS);
    return new Uint8Array(await square.flatten({ background: 'white' }).jpeg().toBuffer());
  } catch (cause) {
    throw new NanoError('invalid-input', `Cannot use ${file} as a picture: ${messageOf(cause)}`, { cause });
  }
}
