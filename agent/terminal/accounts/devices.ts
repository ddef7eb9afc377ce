import type { Device } from '../../../common/accounts/schemas.ts';
import { plainText } from '../../../common/accounts/typed-text.ts';
import { NanoError } from '../../../common/errors.ts';
import { counted, formatAge } from '../../../common/wording/amounts.ts';
import { withClient } from '../terminal-client.ts';
import { columns, type Terminal } from '../terminal.ts';

const SHOWN_ID_LENGTH = 8;

export async function listDevices(terminal: Terminal): Promise<void> {
  const devices = await withClient(terminal.home, ({ accounts }) => accounts.devices());
  const rows = devices.map((device) => [
    device.id.slice(0, SHOWN_ID_LENGTH),
    device.name,
    device.address,
    seen(device),
  ]);
  terminal.print(devices, columns([['ID', 'DEVICE', 'ADDRESS', 'LAST USED'], ...rows]));
}

export async function endDevices(terminal: Terminal, typed: string[], { others = false }): Promise<void> {
  if (others === typed.length > 0)
    throw new NanoError('invalid-input', "Give a device's id, or add --others.");
  await withClient(terminal.home, async ({ accounts }) => {
    const devices = await accounts.devices();
    const chosen = others
      ? devices.filter(({ current }) => !current)
      : typed.map((start) => find(devices, start));
    const ended = [...new Set(chosen.map(({ id }) => id))];
    await accounts.endDevices(ended);
    terminal.print({ ended }, `Signed out ${counted(ended.length, 'device')}.`);
  });
}

function seen({ current, online, lastSeen }: Device): string {
  if (current) return 'this device';
  return online ? 'now' : formatAge(lastSeen);
}

function find(devices: Device[], typed: string): Device {
  const start = plainText(typed).toLowerCase();
  const [device, another] = devices.filter(({ id }) => start !== '' && id.startsWith(start));
  if (!device) throw new NanoError('not-found', `No device has the id "${typed}". Run: nano-share devices`);
  if (another) throw new NanoError('invalid-input', `Several ids start with "${typed}". Give more of it.`);
  if (device.current) throw new NanoError('invalid-input', 'That is this device. Run: nano-share logout');
  return device;
}
