import type { Command } from 'commander';
import { searchOption } from '../../agent/terminal/agent/agent-commands.ts';
import { examples, wholeNumber } from '../../agent/terminal/declare.ts';
import type { UpOptions } from './up.ts';

const HIGHEST_PORT = 65_535;

const UNATTENDED = `
With NANO_EMAIL and NANO_PASSWORD set it asks nothing: it makes the first account
and a room that shows the folder, and signs this home in.`;

export function addUpCommand(program: Command): void {
  program
    .command('up')
    .description('run a relay and an agent together on this computer')
    .argument('[folder]', 'a folder to share')
    .option(
      '--port <number>',
      "the relay's port; 0 picks a free one (default: the last one, or 8420)",
      wholeNumber(0, HIGHEST_PORT),
    )
    .addOption(searchOption())
    .addHelpText('after', `${UNATTENDED}\n${examples('up', 'up ~/Projects --port 0 --search lunr')}`)
    .action(async (folder: string | undefined, options: UpOptions, command: Command) => {
      const { up } = await import('./up.ts');
      await up(command, { ...options, folder });
    });
}
