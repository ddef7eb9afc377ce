import { type Command, Option } from 'commander';
import { examples, lazyActions, wholeNumber } from '../declare.ts';

const lazily = lazyActions(async (command) => new (await import('./invocation.ts')).Invocation(command));

export function searchOption(): Option {
  return new Option('--search <engine>', 'solr waits for Solr or fails, lunr starts no Java')
    .choices(['auto', 'solr', 'lunr'])
    .default('auto');
}

export function addAgentCommands(program: Command): void {
  program
    .command('status')
    .description('show the account, the agent, its drives and its index')
    .addHelpText('after', examples('status', 'status --json'))
    .action(lazily(() => import('./status.ts'), 'showStatus'));
  const agent = program
    .command('agent')
    .description("run and administer the agent, which shares this computer's folders")
    .option('--config <file>', 'the local.yml of another instance')
    .addHelpText(
      'after',
      examples('agent setup https://nano.example.org', 'agent run', 'agent share ~/Projects'),
    );
  addLifeCommands(agent);
  addPairingCommands(agent);
  addDriveCommands(agent);
  addSettingsCommands(agent);
}

function addLifeCommands(agent: Command): void {
  agent
    .command('setup')
    .description('pair this computer, set its passcode and share a folder, step by step')
    .argument('[url]', "the relay's address")
    .addHelpText('after', examples('agent setup https://nano.example.org'))
    .action(lazily(() => import('./wizard.ts'), 'setUp'));
  agent
    .command('run')
    .description('run the agent until it is stopped')
    .addOption(searchOption())
    .addHelpText('after', examples('agent run', 'agent run --config ~/nano-archive/local.yml'))
    .action(lazily(() => import('./run.ts'), 'runAgent'));
  agent
    .command('stop')
    .description('stop the running agent')
    .action(lazily(() => import('./upkeep.ts'), 'stopAgent'));
  managing(agent, 'status')
    .description('show an agent, its drives and its index')
    .addHelpText('after', examples('agent status', 'agent status --computer "Studio PC"'))
    .action(lazily(() => import('./status.ts'), 'showStatus'));
  managing(agent, 'logs')
    .description('print the end of process.log or access.log')
    .option('--access', 'the access log: one line for each remote request')
    .option('-n, --lines <count>', 'how many lines, up to 1000', wholeNumber(1, 1000), 50)
    .addHelpText('after', examples('agent logs', 'agent logs --access -n 200'))
    .action(lazily(() => import('./logs.ts'), 'showLogs'));
  agent
    .command('repair')
    .description('set a damaged database aside; the pairing, the settings and all files stay')
    .addOption(yesOption())
    .action(lazily(() => import('./upkeep.ts'), 'repairState'));
}

function addPairingCommands(agent: Command): void {
  agent
    .command('pair')
    .description('give this computer to an account, by signing in here or by a link')
    .argument('[url]', "the relay's address (default: the one that you are signed in to)")
    .option('--link', 'print a link to open in a signed-in browser, and wait for that')
    .addHelpText('after', examples('agent pair', 'agent pair https://nano.example.org --link'))
    .action(lazily(() => import('./pairing.ts'), 'pair'));
  agent
    .command('unpair')
    .description("forget this computer's owner, keys and rooms; its folders stay")
    .addOption(yesOption())
    .action(lazily(() => import('./upkeep.ts'), 'unpair'));
  agent
    .command('list')
    .description("list your account's computers")
    .action(lazily(() => import('./pairing.ts'), 'listAgents'));
  agent
    .command('revoke')
    .description('remove a computer from your account and from all its rooms, for good')
    .argument('<computer>', 'its name or id')
    .addOption(yesOption())
    .addHelpText('after', examples('agent revoke "Old laptop"'))
    .action(lazily(() => import('./pairing.ts'), 'revokeAgent'));
}

function addDriveCommands(agent: Command): void {
  managing(agent, 'share')
    .description('make a new room that shows a folder')
    .argument('<folder>', 'the folder to share')
    .option('--name <name>', "the room's name (default: the folder's)")
    .option('--no-links', 'allow no links for people without an account')
    .addHelpText('after', examples('agent share ~/Projects', 'agent share /srv/scans --name Archive'))
    .action(lazily(() => import('./drives.ts'), 'share'));
  managing(agent, 'folders')
    .description('list the folders in a folder, to choose a drive')
    .argument('[folder]', 'where to look (default: the home folder)')
    .addHelpText('after', examples('agent folders /srv --computer Server'))
    .action(lazily(() => import('./drives.ts'), 'listFolders'));
  managing(agent, 'drives')
    .description('list the drives and their rooms')
    .action(lazily(() => import('./status.ts'), 'showDrives'));
  managing(agent, 'create-drive')
    .description('make a folder a drive, which no room shows yet')
    .argument('<folder>', 'a folder that exists')
    .action(lazily(() => import('./drives.ts'), 'createDrive'));
  managing(agent, 'delete-drive')
    .description('stop sharing a folder in every room; the folder stays')
    .argument('<folder>', "the drive's folder")
    .action(lazily(() => import('./drives.ts'), 'removeDrive'));
  managing(agent, 'attach')
    .description("show a folder in one of your rooms, after reviewing the room's members")
    .argument('<folder>', 'the folder; it becomes a drive if it is none')
    .argument('<room>', "the room's name or id")
    .addOption(yesOption())
    .addHelpText('after', examples('agent attach ~/Projects Studio'))
    .action(lazily(() => import('./drives.ts'), 'attach'));
  managing(agent, 'detach')
    .description('take the drive out of a room')
    .argument('<room>', "the room's name or id")
    .action(lazily(() => import('./drives.ts'), 'detach'));
}

function addSettingsCommands(agent: Command): void {
  managing(agent, 'set')
    .description('change a setting in remote.yml')
    .option('--name <name>', 'how the app calls this computer')
    .addOption(switchOption('--deny-anonymous', 'refuse every link'))
    .addOption(switchOption('--require-explicit-peer-trust', 'serve only people whom you have verified'))
    .addHelpText('after', examples('agent set --name "Studio PC" --deny-anonymous true'))
    .action(lazily(() => import('./settings.ts'), 'changeSettings'));
  agent
    .command('passcode')
    .description('set the passcode for managing this computer from elsewhere; takes NANO_PASSCODE, or asks')
    .option('--remove', 'remove it, which closes remote admin under the policy "restrict"')
    .action(lazily(() => import('./settings.ts'), 'setPasscode'));
  agent
    .command('unlock')
    .description('clear the lock that wrong passcodes have caused')
    .action(lazily(() => import('./settings.ts'), 'unlock'));
  managing(agent, 'rotate-secrets')
    .description('make new content keys, so that nothing in the cache of the relay is used again')
    .action(lazily(() => import('./settings.ts'), 'rotateSecrets'));
}

/** A command that also works on another of the account's computers. */
function managing(agent: Command, name: string): Command {
  return agent.command(name).option('--computer <name>', 'another of your computers, by its name or id');
}

function yesOption(): Option {
  return new Option('-y, --yes', 'do not ask');
}

function switchOption(flag: string, description: string): Option {
  return new Option(`${flag} <value>`, description).choices(['true', 'false']);
}
