import path from 'node:path';
import type { ServicePlan, ServiceSpec } from './plan.ts';

/** A system unit for the superuser, and a user unit for anyone else. */
export function systemdPlan(spec: ServiceSpec, configHome?: string): ServicePlan {
  const { account } = spec;
  const system = account.uid === 0;
  const unit = `${spec.name}.service`;
  const userUnits = path.posix.join(configHome || path.posix.join(account.home, '.config'), 'systemd/user');
  const systemctl = system ? ['systemctl'] : ['systemctl', '--user'];
  const linger = {
    command: ['loginctl', 'enable-linger', account.name],
    ifFails: `It runs only while you are logged in, until you run: sudo loginctl enable-linger ${account.name}`,
  };
  return {
    file: path.posix.join(system ? '/etc/systemd/system' : userUnits, unit),
    definition: define(spec, system),
    install: [
      { command: [...systemctl, 'daemon-reload'] },
      { command: [...systemctl, 'enable', unit] },
      { command: [...systemctl, 'restart', unit] },
      ...(system ? [] : [linger]),
    ],
    uninstall: [{ command: [...systemctl, 'disable', '--now', unit] }],
  };
}

function define({ description, command, environment, runAs }: ServiceSpec, system: boolean): string {
  const hardening = ['NoNewPrivileges=yes', 'ProtectSystem=full', 'AmbientCapabilities=CAP_NET_BIND_SERVICE'];
  const lines = [
    '[Unit]',
    `Description=${description}`,
    'After=network.target',
    'StartLimitIntervalSec=0',
    '',
    '[Service]',
    `ExecStart=${command.map((word) => quote(word).replaceAll('$', '$$$$')).join(' ')}`,
    ...Object.entries(environment).map(([name, value]) => `Environment=${quote(`${name}=${value}`)}`),
    ...(runAs ? [`User=${runAs}`, ...hardening] : []),
    'KillMode=mixed', // The main process stops its children in order.
    'Restart=on-failure',
    'RestartSec=5',
    '',
    '[Install]',
    `WantedBy=${system ? 'multi-user.target' : 'default.target'}`,
  ];
  return `${lines.join('\n')}\n`;
}

/** systemd reads C-style escapes inside quotes, and takes `%` for a specifier. */
function quote(word: string): string {
  return JSON.stringify(word).replaceAll('%', '%%');
}
