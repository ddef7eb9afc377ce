import type { Command } from 'commander';
import { examples } from '../declare.ts';
import { Terminal } from '../terminal.ts';

const entry = (): Promise<typeof import('./login.ts')> => import('./login.ts');
const settings = (): Promise<typeof import('./settings.ts')> => import('./settings.ts');
const devices = (): Promise<typeof import('./devices.ts')> => import('./devices.ts');
const trust = (): Promise<typeof import('./trust.ts')> => import('./trust.ts');

export function addAccountCommands(program: Command): void {
  addEntryCommands(program);
  addSettingsCommands(program);
  addDeviceCommands(program);
  addTrustCommands(program);
}

/** Adds the options of a command that may need a two-factor code. */
function takingCode(command: Command): Command {
  return command
    .option('--code <digits>', 'the two-factor code; without a terminal, run once without it to get one')
    .option('--mail-code', 'get the code by mail although you have an authenticator app');
}

function addEntryCommands(program: Command): void {
  takingCode(program.command('login'))
    .summary('sign in to a relay')
    .description('sign in to a relay; takes NANO_EMAIL and NANO_PASSWORD, or asks')
    .argument('<url>', "the relay's address, or the link from a mail that says signing in is paused")
    .addHelpText('after', examples('login https://nano.example.org'))
    .action(async (url, options, command) => (await entry()).login(new Terminal(command), url, options));

  program
    .command('logout')
    .description('sign out, and remove the keys from this computer')
    .action(async (_, command) => (await entry()).logout(new Terminal(command)));

  program
    .command('whoami')
    .description('show who is signed in, where, and how the account is protected')
    .action(async (_, command) => (await settings()).whoami(new Terminal(command)));

  program
    .command('register')
    .summary('make an account')
    .description(
      'make an account; the relay mails a link, which finishes it; takes NANO_EMAIL and NANO_PASSWORD, or asks',
    )
    .argument('<url>', "the relay's address, an invitation, a new relay's link, or the mailed link")
    .option('--username <name>', 'the name that others see (default: from the email)')
    .addHelpText(
      'after',
      examples(
        'register https://nano.example.org',
        "register 'https://nano.example.org/#/confirm/…' --username maria",
      ),
    )
    .action(async (url, options, command) => {
      await (await import('./register.ts')).register(new Terminal(command), url, options);
    });

  takingCode(program.command('recover'))
    .summary('get back into an account with its recovery key')
    .description(
      'set a new password with the recovery key, and sign in; takes NANO_EMAIL, NANO_RECOVERY_KEY and NANO_NEW_PASSWORD, or asks',
    )
    .argument('<url>', "the relay's address")
    .addHelpText('after', examples('recover https://nano.example.org'))
    .action(async (url, options, command) => (await entry()).recover(new Terminal(command), url, options));
}

function addSettingsCommands(program: Command): void {
  takingCode(program.command('password'))
    .summary('set a new password')
    .description(
      'set a new password, without the old one; other devices are signed out; takes NANO_NEW_PASSWORD, or asks',
    )
    .action(async (options, command) => (await settings()).setPassword(new Terminal(command), options));

  const account = program.command('account').description('change or delete your account');

  takingCode(account.command('email'))
    .summary('change your email address')
    .description('change your email address; takes NANO_PASSWORD, or asks')
    .argument('<address>', 'the new address')
    .option('--new-address-code <digits>', 'the code that was mailed to the new address')
    .addHelpText('after', examples('account email maria@example.org'))
    .action(async (email, options, command) =>
      (await settings()).setEmail(new Terminal(command), email, options),
    );

  account
    .command('avatar')
    .description('set your picture, or remove it')
    .argument('[file]', 'a picture; its middle square is used')
    .option('--remove', 'remove the picture')
    .action(async (file, options, command) =>
      (await settings()).setAvatar(new Terminal(command), file, options),
    );

  account
    .command('recovery-key')
    .description('make and print a recovery key; it is shown only once')
    .option('-y, --yes', 'replace an earlier key without asking')
    .action(async (options, command) => (await settings()).createRecoveryKey(new Terminal(command), options));

  const codeAtSignIn = takingCode(account.command('code-at-sign-in'));
  codeAtSignIn
    .description('choose whether signing in needs a two-factor code')
    .addArgument(codeAtSignIn.createArgument('<state>', 'whether a code is needed').choices(['on', 'off']))
    .action(async (state, options, command) => {
      await (await settings()).setCodeAtSignIn(new Terminal(command), state === 'on', options);
    });

  account
    .command('add-authenticator')
    .description('take two-factor codes from an authenticator app; needs a terminal')
    .option('--mail-code', 'confirm with a mailed code although you have an authenticator app')
    .action(async (options, command) => (await settings()).addAuthenticator(new Terminal(command), options));

  takingCode(account.command('remove-authenticator'))
    .description('go back to two-factor codes by mail')
    .action(async (options, command) =>
      (await settings()).removeAuthenticator(new Terminal(command), options),
    );

  takingCode(account.command('delete'))
    .description('delete your account and the rooms that you own; files on your computers stay')
    .option('-y, --yes', 'do not ask first')
    .action(async (options, command) => (await settings()).deleteAccount(new Terminal(command), options));
}

function addDeviceCommands(program: Command): void {
  const group = program
    .command('devices')
    .description('list the browsers and terminals that are signed in, or end one');
  group
    .command('list', { isDefault: true })
    .description('list the devices that are signed in to your account')
    .action(async (_, command) => (await devices()).listDevices(new Terminal(command)));
  group
    .command('end')
    .description('sign other devices out; the keys that they hold become useless at once')
    .argument('[ids...]', 'ids from the list')
    .option('--others', 'every device but this one')
    .addHelpText('after', examples('devices end 35tz5ypt', 'devices end --others'))
    .action(async (ids, options, command) =>
      (await devices()).endDevices(new Terminal(command), ids, options),
    );
}

function addTrustCommands(program: Command): void {
  const group = program.command('trust').description('compare safety numbers, and mark people as verified');
  const aboutPerson = (name: string): Command =>
    group.command(name).argument('<username>', 'the other person');
  group
    .command('list', { isDefault: true })
    .description('list the people that you have met, and whether each is verified')
    .action(async (_, command) => (await trust()).listPeople(new Terminal(command)));
  aboutPerson('show')
    .description('show the safety number that you share with someone')
    .action(async (name, _, command) => (await trust()).showPerson(new Terminal(command), name));
  aboutPerson('verify')
    .description('mark someone as verified, once you have compared safety numbers outside Nano')
    .option('--number <digits>', 'the safety number that they gave you; without it, you are asked to compare')
    .addHelpText('after', examples('trust verify maria'))
    .action(async (name, options, command) =>
      (await trust()).verifyPerson(new Terminal(command), name, options),
    );
  aboutPerson('unverify')
    .description('take the verified mark away')
    .action(async (name, _, command) => (await trust()).unverifyPerson(new Terminal(command), name));
  aboutPerson('forget')
    .description('forget which account has this name, and accept the next one that the relay names')
    .action(async (name, _, command) => (await trust()).forgetPerson(new Terminal(command), name));
}
