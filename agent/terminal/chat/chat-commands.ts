import type { Command } from 'commander';
import { examples, wholeNumber } from '../declare.ts';
import { Terminal } from '../terminal.ts';

const CHAT = "a room's name or id, or @USERNAME for a dialogue";
const NUMBER = 'the number that "chat read" shows';

export function addChatCommands(program: Command): void {
  const load = (): Promise<typeof import('./chat.ts')> => import('./chat.ts');
  const chat = program
    .command('chat')
    .description("read and post in a room's chat or a dialogue")
    .addHelpText(
      'after',
      examples('chat read Studio', 'chat post Studio "The proofs are in"', 'chat post @ada < note.txt'),
    );
  chat
    .command('list', { isDefault: true })
    .description('list the chats, with their unread counts')
    .action(async (_, command: Command) => (await load()).list(new Terminal(command)));
  chat
    .command('read')
    .description('print the newest messages')
    .argument('<chat>', CHAT)
    .option('-n, --limit <count>', 'how many messages', wholeNumber(1), 20)
    .action(async (name: string, { limit }: { limit: number }, command: Command) => {
      await (await load()).read(new Terminal(command), name, limit);
    });
  chat
    .command('post')
    .description('post a message')
    .argument('<chat>', CHAT)
    .argument('[text...]', 'the message (default: standard input)')
    .option('--reply <number>', `the message that it answers: ${NUMBER}`, wholeNumber(0))
    .action(async (name: string, words: string[], { reply }: { reply?: number }, command: Command) => {
      await (await load()).post(new Terminal(command), name, words, reply);
    });
  chat
    .command('edit')
    .description('replace the text of a message of yours')
    .argument('<chat>', CHAT)
    .argument('<number>', NUMBER, wholeNumber(0))
    .argument('<text...>', 'the new text')
    .action(async (name: string, index: number, words: string[], _, command: Command) => {
      await (await load()).edit(new Terminal(command), name, index, words.join(' '));
    });
  chat
    .command('delete')
    .description("delete a message: your own or, as a moderator, anyone's")
    .argument('<chat>', CHAT)
    .argument('<number>', NUMBER, wholeNumber(0))
    .action(async (name: string, index: number, _, command: Command) => {
      await (await load()).remove(new Terminal(command), name, index);
    });
}
