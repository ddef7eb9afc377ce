import { Command } from 'commander';
import { addAccountCommands } from '../agent/terminal/accounts/account-commands.ts';
import { addAgentCommands } from '../agent/terminal/agent/agent-commands.ts';
import { addChatCommands } from '../agent/terminal/chat/chat-commands.ts';
import { addFileCommands } from '../agent/terminal/files/file-commands.ts';
import { addRoomCommands } from '../agent/terminal/rooms/room-commands.ts';
import { addSearchCommands } from '../agent/terminal/search/search-commands.ts';
import { printable } from '../agent/terminal/terminal.ts';
import { PRODUCT_VERSION } from '../common/version.ts';
import { addRelayCommands } from './relay/relay-commands.ts';
import { addServiceCommands } from './service/service-commands.ts';
import { addUpCommand } from './up/up-command.ts';
import { addVerifyCommand } from './verify/verify-command.ts';

/** Command modules only declare: each action imports its work when it runs, so that start-up stays quick. */
export function createProgram(): Command {
  const program = new Command('nano-share')
    .description('End-to-end encrypted, live file sharing for small teams.')
    .version(PRODUCT_VERSION)
    .option('--home <dir>', 'the folder that holds all state (default: NANO_HOME, or the standard one)')
    .option('--json', 'print the result as one JSON value')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text, write) => write(failureLine(text.replace(/^error: /, ''))) });
  addUpCommand(program);
  addAccountCommands(program);
  addFileCommands(program);
  addSearchCommands(program);
  addRoomCommands(program);
  addChatCommands(program);
  addAgentCommands(program);
  addRelayCommands(program);
  addServiceCommands(program);
  addVerifyCommand(program);
  return program;
}

export function failureLine(message: string): string {
  return `nano-share: ${printable(message.trim().replace(/\n(?=\(Did you mean)/, ' '))}\n`;
}
