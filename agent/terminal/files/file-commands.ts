import { homedir } from 'node:os';
import type { Command } from 'commander';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import { expandHome } from '../../../common/settings/home-folder.ts';
import { examples, wholeNumber } from '../declare.ts';
import { Terminal } from '../terminal.ts';

const WEBDAV_PORT = 4918;
const PLACE = 'ROOM:path, by the room’s name or id';
const EVERY_FILE = 'in a folder, also copy files whose size and time already match';

export interface Context {
  client: PeerClient;
  terminal: Terminal;
}

/** No shell replaces a `~` on Windows, or in quotes. */
function localPath(typed: string): string {
  return expandHome(typed, homedir);
}

/** Connects while the command's own code loads. */
async function run<Module>(
  command: Command,
  loading: Promise<Module>,
  work: (module: Module, context: Context) => Promise<void>,
): Promise<void> {
  const terminal = new Terminal(command);
  const { withClient } = await import('../terminal-client.ts');
  await withClient(terminal.home, async (client) => work(await loading, { client, terminal }));
}

export function addFileCommands(program: Command): void {
  addTransferCommands(program);
  addEditCommands(program);
  addTrashCommands(program);
  program
    .command('webdav')
    .description('serve your rooms on this computer, for file managers and rclone')
    .option(
      '--port <number>',
      'the port on 127.0.0.1; 0 picks a free one',
      wholeNumber(0, 65_535),
      WEBDAV_PORT,
    )
    .addHelpText('after', '\nThe password is NANO_WEBDAV_PASSWORD, or else a new one at each start.')
    .addHelpText('after', examples('webdav', '--json webdav --port 0'))
    .action((options, command) =>
      run(command, import('./webdav.ts'), ({ serveWebdav }, context) => serveWebdav(context, options)),
    );
}

function addTransferCommands(program: Command): void {
  program
    .command('ls')
    .description('list a folder')
    .argument('<place>', PLACE)
    .addHelpText('after', examples('ls Studio:', '--json ls "Studio:Invoices/2026"'))
    .action((place, _, command) => run(command, import('./ls.ts'), ({ ls }, context) => ls(context, place)));
  program
    .command('get')
    .description('download a file or a whole folder; run it again to resume')
    .argument('<place>', PLACE)
    .argument('<local>', 'the copy’s own full name, or - for standard output', localPath)
    .option('--all', EVERY_FILE)
    .addHelpText('after', examples('get Studio:lease.pdf lease.pdf', 'get Studio:Photos ~/Pictures/Studio'))
    .action((place, local, options, command) =>
      run(command, import('./get.ts'), ({ get }, context) => get(context, place, local, options)),
    );
  program
    .command('put')
    .description('upload a file or a whole folder; run it again to resume')
    .argument('<local>', 'a file or folder on this computer', localPath)
    .argument('<place>', 'the copy’s own full name, as ROOM:path; what it replaces goes to the trash')
    .option('--all', EVERY_FILE)
    .addHelpText('after', examples('put lease.pdf Studio:Contracts/lease.pdf', 'put ./photos Studio:Photos'))
    .action((local, place, options, command) =>
      run(command, import('./put.ts'), ({ put }, context) => put(context, local, place, options)),
    );
}

function addEditCommands(program: Command): void {
  program
    .command('mkdir')
    .description('make folders')
    .argument('<places...>', PLACE)
    .option('-p, --parents', 'also make the folders above, and accept one that exists')
    .addHelpText('after', examples('mkdir -p Studio:Invoices/2026'))
    .action((places, options, command) =>
      run(command, import('./edit.ts'), ({ mkdir }, context) => mkdir(context, places, options)),
    );
  program
    .command('mv')
    .description('move or rename; what is replaced goes to the trash')
    .argument('<places...>', 'the sources, and last the new name or the folder to move them into')
    .option('-n, --no-clobber', 'replace nothing')
    .addHelpText('after', examples('mv Studio:draft.txt Studio:final.txt', 'mv Studio:a Studio:b Archive:'))
    .action((places, options, command) =>
      run(command, import('./relocate.ts'), ({ mv }, context) => mv(context, places, options)),
    );
  program
    .command('cp')
    .description('copy; what is replaced goes to the trash')
    .argument('<places...>', 'the sources, and last the copy’s name or the folder to copy them into')
    .option('-r, --recursive', 'copy folders with all that is in them')
    .option('-R', 'the same as -r')
    .option('-n, --no-clobber', 'replace nothing')
    .addHelpText('after', examples('cp Studio:lease.pdf Studio:Archive/', 'cp -r Studio:Photos Family:'))
    .action((places, { R, recursive = R, clobber }, command) =>
      run(command, import('./relocate.ts'), ({ cp }, context) => cp(context, places, { recursive, clobber })),
    );
  program
    .command('rm')
    .description('move to the trash, which keeps it for 30 days')
    .argument('<places...>', PLACE)
    .option('-r, --recursive', 'remove folders with all that is in them')
    .option('-R', 'the same as -r')
    .option('-f, --force', 'say nothing of what does not exist')
    .addHelpText('after', examples('rm Studio:draft.txt', 'rm -r Studio:Old'))
    .action((places, { R, recursive = R, force }, command) =>
      run(command, import('./edit.ts'), ({ rm }, context) => rm(context, places, { recursive, force })),
    );
}

function addTrashCommands(program: Command): void {
  program
    .command('trash')
    .description('list what was deleted or replaced in the last 30 days')
    .argument('<place>', 'a room, or ROOM:path for what came from there')
    .option('--empty', 'delete these items for good (the room’s owner only)')
    .addHelpText('after', examples('trash Studio', 'trash Studio:Videos --empty'))
    .action((place, options, command) =>
      run(command, import('./trash.ts'), ({ trash }, context) => trash(context, place, options)),
    );
  program
    .command('restore')
    .description('bring something back from the trash; if its name is taken, both are kept')
    .argument(
      '<place>',
      'ROOM:path where it was, for its newest version; or ROOM:ID, with an id from `trash`',
    )
    .option('--to <path>', 'another path in the same room')
    .addHelpText('after', examples('restore Studio:draft.txt', 'restore Studio:lease.pdf --to old-lease.pdf'))
    .action((place, options, command) =>
      run(command, import('./trash.ts'), ({ restore }, context) => restore(context, place, options)),
    );
}
