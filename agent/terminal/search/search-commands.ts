import type { Command } from 'commander';
import { DEFAULT_HITS, MAX_HITS } from '../../../common/search/results.ts';
import { examples, wholeNumber } from '../declare.ts';
import { Terminal } from '../terminal.ts';
import type { SearchOptions } from './search.ts';

export function addSearchCommands(program: Command): void {
  program
    .command('search')
    .description('find files by name and content, best first')
    .argument(
      '<query...>',
      'words, "a phrase", +needed, -unwanted, AND, OR, NOT, ( ), prefix*, type:pdf, in:folder',
    )
    .option('--room <room>', 'search only this room, by its name or id')
    .option('--limit <n>', 'the most hits to print', wholeNumber(1, MAX_HITS), DEFAULT_HITS)
    // A query may start with a minus.
    .allowUnknownOption()
    .addHelpText(
      'after',
      examples(
        'search lease',
        `search '"flat roof" type:pdf in:Invoices/2026' --room Studio`,
        `search --limit 5 --json -- '-draft +lease'`,
      ),
    )
    .action(async (words: string[], options: SearchOptions, command: Command) => {
      const mistyped = words.find((word) => /^--\w/.test(word));
      if (mistyped && !process.argv.includes('--')) command.error(`unknown option '${mistyped}'`);
      const { search } = await import('./search.ts');
      await search(new Terminal(command), words.join(' '), options);
    });
}
