import type { Command } from 'commander';
import { examples } from '../../agent/terminal/declare.ts';
import { Terminal } from '../../agent/terminal/terminal.ts';

export function addVerifyCommand(program: Command): void {
  program
    .command('verify')
    .description("compare the app that a relay serves with this installation's build")
    .argument('<url>', "the relay's address")
    .addHelpText('after', examples('verify https://nano.example.org'))
    .action(async (url: string, _, command: Command) => {
      await (await import('./verify.ts')).verify(new Terminal(command), url);
    });
}
