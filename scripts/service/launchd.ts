import path from 'node:path';
import { escapeXml, type ServicePlan, type ServiceSpec } from './plan.ts';

/** A launch agent, which starts when its user logs in. */
export function launchdPlan({ name, command, environment, account }: ServiceSpec): ServicePlan {
  const file = path.posix.join(account.home, 'Library/LaunchAgents', `${name}.plist`);
  const domain = `gui/${account.uid}`;
  const unload = { command: ['launchctl', 'bootout', `${domain}/${name}`], ifFails: '' };
  const text = (value: string): string => `<string>${escapeXml(value)}</string>`;
  const variables = Object.entries(environment).map(([key, value]) => `<key>${key}</key>${text(value)}`);
  const definition = `<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0">
<dict>
  <key>Label</key>${text(name)}
  <key>ProgramArguments</key><array>${command.map(text).join('')}</array>
  <key>EnvironmentVariables</key><dict>${variables.join('')}</dict>
  <key>RunAtLoad</key><true/>
  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
</dict>
</plist>
`;
  const load = { command: ['launchctl', 'bootstrap', domain, file] };
  return { file, definition, install: [unload, load], uninstall: [unload] };
}
