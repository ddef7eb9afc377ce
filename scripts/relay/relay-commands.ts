import type { Command } from 'commander';
import { examples, lazyActions, wholeNumber } from '../../agent/terminal/declare.ts';
import { Terminal } from '../../agent/terminal/terminal.ts';
import { MAX_AGENTS, MAX_DAYS, MAX_TOKENS } from '../../common/licences/limits.ts';

const WHO = 'a username, an email or an id';

const lazily = lazyActions((command) => new Terminal(command));

export function addRelayCommands(program: Command): void {
  const relay = program
    .command('relay')
    .description('run and administer the relay')
    .addHelpText('after', examples('relay run', 'relay invite ada@example.org', 'relay backup nano.backup'));
  addUpkeepCommands(relay);
  addAccountCommands(relay);
  addLicenceCommands(relay);
}

function addUpkeepCommands(relay: Command): void {
  const load = (): Promise<typeof import('./upkeep.ts')> => import('./upkeep.ts');
  relay
    .command('run', { isDefault: true })
    .description('run the relay until it is stopped, with the settings in HOME/relay/relay.yml')
    .option('--port <n>', 'the port to listen on; 0 picks a free one', wholeNumber(0, 65_535))
    .option('--host <address>', 'the address to listen on')
    .option('--public-url <url>', 'where people reach the relay')
    .addHelpText('after', examples('relay run', '--home /var/lib/nano relay run --port 8420'))
    .action(lazily(load, 'run'));
  relay
    .command('settings')
    .description('check relay.yml and the environment, and show the settings in force')
    .action(lazily(load, 'showSettings'));
  relay
    .command('backup')
    .description("write the relay's accounts, rooms, chat and settings to one file, also while it runs")
    .argument('<file>', 'the backup to write')
    .addHelpText('after', examples('relay backup /var/backups/nano.backup'))
    .action(lazily(load, 'backUp'));
  relay
    .command('restore')
    .description('fill a new home from a backup')
    .argument('<file>', 'the backup to read')
    .addHelpText('after', examples('--home /var/lib/nano relay restore nano.backup'))
    .action(lazily(load, 'restoreBackup'));
}

function addAccountCommands(relay: Command): void {
  const load = (): Promise<typeof import('./accounts.ts')> => import('./accounts.ts');
  relay.command('accounts').description('list the accounts').action(lazily(load, 'list'));
  relay
    .command('invite')
    .description('print a link that admits one new account')
    .argument('[email]', 'mail the link there, and admit only that address')
    .addHelpText('after', examples('relay invite', 'relay invite ada@example.org'))
    .action(lazily(load, 'invite'));
  relay
    .command('suspend')
    .description('shut an account and its computers out until it is unsuspended')
    .argument('<account>', WHO)
    .action(lazily(load, 'suspend'));
  relay
    .command('unsuspend')
    .description('let a suspended account in again')
    .argument('<account>', WHO)
    .action(lazily(load, 'unsuspend'));
  relay
    .command('remove')
    .description('delete an account and the rooms that it owns, for good')
    .argument('<account>', WHO)
    .option('-y, --yes', 'do not ask first')
    .action(lazily(load, 'remove'));
  relay
    .command('waive-code')
    .description('for a lost mailbox: let an account change its email once, within a day, without a code')
    .argument('<account>', WHO)
    .action(lazily(load, 'waiveCode'));
}

function addLicenceCommands(relay: Command): void {
  const load = (): Promise<typeof import('./licences.ts')> => import('./licences.ts');
  const withTerms = (command: Command): Command =>
    command
      .option('--agents <n>', 'how many agents may be connected at once', wholeNumber(1, MAX_AGENTS), 1)
      .option('--days <n>', 'how long it runs, from now', wholeNumber(1, MAX_DAYS), 365);

  const licences = relay
    .command('licences')
    .description('meter agents, when relay.yml has "licences: true"')
    .addHelpText(
      'after',
      examples('relay licences issue ada --agents 2', 'relay licences tokens --count 10 --days 30'),
    );
  licences.command('list', { isDefault: true }).description('list the licences').action(lazily(load, 'list'));
  withTerms(licences.command('issue'))
    .description('give an account a licence')
    .argument('<account>', WHO)
    .option('--recurring', 'renew it at each expiry')
    .action(lazily(load, 'issue'));
  licences
    .command('revoke')
    .description('end a licence now')
    .argument('<key>', "the licence's key")
    .action(lazily(load, 'revoke'));
  withTerms(licences.command('tokens'))
    .description('print tokens that anyone can redeem for a licence')
    .option('--count <n>', 'how many tokens', wholeNumber(1, MAX_TOKENS), 1)
    .action(lazily(load, 'issueTokens'));

  const orders = relay.command('orders').description('decide on orders for licences and tokens');
  orders
    .command('list', { isDefault: true })
    .description('list the orders')
    .action(lazily(load, 'listOrders'));
  for (const decision of ['approve', 'decline'] as const) {
    orders
      .command(decision)
      .description(`${decision} an order`)
      .argument('<id>', "the order's id")
      .action(lazily(load, decision));
  }
}
