import path from 'node:path';
import { stringify } from 'yaml';
import { stopRequested, type Terminal } from '../../agent/terminal/terminal.ts';
import { counted } from '../../common/wording/amounts.ts';
import { restore } from '../../relay/backup/restore.ts';
import { loadRelayConfig, settingsFileOf } from '../../relay/config/load-config.ts';
import { backupCall } from '../../relay/operator/calls.ts';
import { operate, relayFolder } from './operate.ts';
import { runRelay } from './run-relay.ts';

interface RunOptions {
  port?: number;
  host?: string;
  publicUrl?: string;
}

export async function run(terminal: Terminal, { port, host, publicUrl }: RunOptions): Promise<void> {
  const stopping = stopRequested();
  const config = await loadRelayConfig(relayFolder(terminal), { port, host, public_url: publicUrl });
  const { relay, stop } = await runRelay(config);
  const url = relay.server.publicUrl;
  const claimUrl = relay.accounts.claimUrl();
  if (relay.accounts.info().localOnly) {
    terminal.note(
      `Links will work on this computer only. Set public_url in ${settingsFileOf(config.dataDir)}.`,
    );
  } else if (url.startsWith('http:')) {
    terminal.note('Browsers open the app over HTTPS only. Set tls, or put a proxy with TLS in front.');
  }
  const claim = claimUrl ? [`Make the first account: ${claimUrl}`] : [];
  terminal.print({ url, port: relay.server.port, claimUrl }, [...claim, `Ready: ${url}`]);
  await stopping;
  await stop();
}

export async function showSettings(terminal: Terminal): Promise<void> {
  const { dataDir, ...settings } = await loadRelayConfig(relayFolder(terminal));
  if (settings.smtp) settings.smtp.url = settings.smtp.url.replace(/\/\/.*@/, '//(hidden)@');
  settings.metrics_token &&= '(hidden)';
  terminal.print(settings, [`# ${settingsFileOf(dataDir)}`, ...stringify(settings).trimEnd().split('\n')]);
}

export async function backUp(terminal: Terminal, name: string): Promise<void> {
  const file = path.resolve(name);
  const { records } = await operate(terminal, backupCall, { file });
  terminal.print({ file, records }, `Wrote ${counted(records, 'record')} to ${file}`);
}

export async function restoreBackup(terminal: Terminal, file: string): Promise<void> {
  const restored = await restore(path.resolve(file), relayFolder(terminal));
  const made = new Date(restored.created).toISOString();
  terminal.print(restored, `Restored ${counted(restored.records, 'record')} as of ${made}.`);
}
