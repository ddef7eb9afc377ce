import path from 'node:path';
import { escapeXml, type ServicePlan, type ServiceSpec } from './plan.ts';

/** A task that starts when its user logs on. It gets that user's own environment. */
export function taskSchedulerPlan({ name, description, command, account }: ServiceSpec): ServicePlan {
  const file = path.win32.join(account.home, 'AppData', 'Local', 'nano-share', `${name}.xml`);
  // Under a headless console host the agent opens no window.
  const definition = `<?xml version="1.0" encoding="UTF-16"?>
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <RegistrationInfo><Description>${escapeXml(description)}</Description></RegistrationInfo>
  <Triggers><LogonTrigger><UserId>${escapeXml(account.name)}</UserId></LogonTrigger></Triggers>
  <Settings>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
    <RestartOnFailure><Interval>PT1M</Interval><Count>255</Count></RestartOnFailure>
  </Settings>
  <Actions>
    <Exec>
      <Command>conhost.exe</Command>
      <Arguments>${escapeXml(['--headless', ...command.map(quote)].join(' '))}</Arguments>
    </Exec>
  </Actions>
</Task>
`;
  const schtasks = (verb: string, ...more: string[]): string[] => ['schtasks', verb, '/TN', name, ...more];
  return {
    file,
    definition,
    encoding: 'utf16le',
    install: [{ command: schtasks('/Create', '/XML', file, '/F') }, { command: schtasks('/Run') }],
    uninstall: [{ command: schtasks('/End'), ifFails: '' }, { command: schtasks('/Delete', '/F') }],
  };
}

/** Paths on Windows hold no quotes, but a closing backslash would escape ours. */
function quote(word: string): string {
  return `"${word.replace(/\\+$/, '$&$&')}"`;
}
