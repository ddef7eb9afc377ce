import type { Command } from 'commander';
import { createProgram } from '../program.ts';

export const REFERENCE_FILE = 'docs/command-line.md';

const INTRODUCTION = `# The command line

\`npm run docs\` writes this page from the commands' own help, which \`nano-share COMMAND --help\` also prints. In a
checkout, \`npx nano-share\` runs the command.

- \`--home DIR\`, or \`NANO_HOME\`, holds all state: \`relay/\`, \`agent/\` and \`client/\`. The default is the platform's data folder,
  \`~/.local/share/nano-share\` on Linux.
- \`--json\` prints one JSON value on standard output. Progress goes to standard error, and only on a terminal.
  Times are ISO 8601 in UTC. A field \`room\` is a room's id, but \`search\` gives the name there, and the id as \`roomId\`.
- A failure prints one line with its cause, and exits with a status other than 0. \`NANO_DEBUG=1\` adds the stack.
- A place is \`ROOM:path\`, by the room's name or id.
`;

export function commandReference(): string {
  return [INTRODUCTION, ...createProgram().commands.flatMap((command) => describe(command, []))].join('\n');
}

function describe(command: Command, parents: string[]): string[] {
  const names = [...parents, command.name()];
  let help = '';
  command.configureHelp({ helpWidth: 110, showGlobalOptions: false, visibleCommands: () => [] });
  command.configureOutput({ writeOut: (text) => (help += text), getOutHasColors: () => false });
  command.outputHelp();
  const heading = `${'#'.repeat(Math.min(3, names.length + 1))} ${names.join(' ')}`;
  const text = help
    .replace(/^ +-h, --help.*\n/m, '')
    .replace(/^Options:\n(\n|$(?![^]))/m, '')
    .trim();
  return [
    `${heading}\n\n\`\`\`\n${text}\n\`\`\`\n`,
    ...command.commands.flatMap((child) => describe(child, names)),
  ];
}
