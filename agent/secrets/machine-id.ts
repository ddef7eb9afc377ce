import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { promisify } from 'node:util';

const UUID = /[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/i;
const COMMAND_TIMEOUT_MS = 10_000;

/** What tells this installation of the system from another. The host name stands in where there is none. */
export async function machineId(): Promise<string> {
  const id = await systemId().catch(() => undefined);
  return id?.trim() || hostname();
}

async function systemId(): Promise<string | undefined> {
  if (process.platform === 'darwin') {
    const output = await outputOf('/usr/sbin/ioreg', ['-rd1', '-c', 'IOPlatformExpertDevice']);
    return output.split('IOPlatformUUID')[1]?.match(UUID)?.[0];
  }
  if (process.platform === 'win32') {
    const key = String.raw`HKLM\SOFTWARE\Microsoft\Cryptography`;
    return (await outputOf('reg', ['query', key, '/v', 'MachineGuid'])).match(UUID)?.[0];
  }
  return readFile('/etc/machine-id', 'utf8').catch(() => readFile('/var/lib/dbus/machine-id', 'utf8'));
}

async function outputOf(command: string, args: string[]): Promise<string> {
  return (await promisify(execFile)(command, args, { timeout: COMMAND_TIMEOUT_MS, windowsHide: true }))
    .stdout;
}
