import type { Command } from 'commander';
import { examples } from '../../agent/terminal/declare.ts';

/** Adds `service install` and `service uninstall` under `agent` and `relay`. */
export function addServiceCommands(program: Command): void {
  for (const part of ['agent', 'relay'] as const) {
    const managers = part === 'agent' ? 'systemd, launchd or the Task Scheduler' : 'systemd';
    const service = program.commands
      .find((command) => command.name() === part)
      ?.command('service')
      .description(`start the ${part} with the computer, through ${managers}`)
      .addHelpText('after', examples(`${part} service install`, `${part} service install --print`));
    service
      ?.command('install')
      .description(`start the ${part} now, and whenever the computer starts`)
      .option('--user <name>', 'for the superuser under systemd: the user that it runs as')
      .option('--print', "print the service's definition, and change nothing")
      .action(async (_, command: Command) => (await import('./install.ts')).install(part, command));
    service
      ?.command('uninstall')
      .description(`stop the ${part} and remove its service; its data stays`)
      .action(async (_, command: Command) => (await import('./install.ts')).uninstall(part, command));
  }
}
