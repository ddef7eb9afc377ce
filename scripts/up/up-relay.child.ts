import path from 'node:path';
import { pino } from 'pino';
import { LogFile } from '../../agent/logs/log-file.ts';
import { hasCode } from '../../common/errors.ts';
import { loadRelayConfig } from '../../relay/config/load-config.ts';
import { type RelayConfig, relaySettingsSchema } from '../../relay/config/relay-config.ts';
import { runRelay } from '../relay/run-relay.ts';
import { servePart } from './serve-part.ts';

const LOG_ROTATION = { rotation_size_mb: 10, retention_files: 5 };
const STANDARD_PORT = relaySettingsSchema.parse({}).port;

export interface RelayOrders {
  dataDir: string;
  /** From `--port`. */
  port?: number;
  lastPort?: number;
}

export interface RelayReady {
  port: number;
  publicUrl: string;
  /** Where programs on this computer reach it. */
  localUrl: string;
  localOnly: boolean;
  /** Until the first account exists. */
  claimSecret?: string;
}

await servePart<RelayOrders, RelayReady>(async ({ dataDir, port, lastPort }) => {
  const config = await loadRelayConfig(dataDir, { port });
  const logFile = new LogFile(path.join(dataDir, 'logs', 'relay.log'), LOG_ROTATION);
  const log = pino({ level: config.log_level }, logFile);
  // Browsers keep their sign-in for each port, and links name it: the last one is used wherever there is a choice.
  const hasChoice = config.port === 0 || (port === undefined && config.port === STANDARD_PORT);
  const preferred = { ...config, port: (hasChoice && lastPort) || config.port };
  const { relay, stop } = await runRelay(preferred, log).catch((error) => {
    if (config.port === 0 && hasCode(error, 'port-busy')) return runRelay(config, log);
    throw error;
  });
  const { server, accounts } = relay;
  const ready = {
    port: server.port,
    publicUrl: server.publicUrl,
    localUrl: config.tls ? server.publicUrl : plainUrl(config, server.port),
    localOnly: accounts.info().localOnly,
    claimSecret: accounts.claimSecret(),
  };
  return { ready: Promise.resolve(ready), stop: () => stop().finally(() => logFile.close()) };
});

function plainUrl({ host }: RelayConfig, port: number): string {
  if (['127.0.0.1', '0.0.0.0', '::'].includes(host)) return `http://localhost:${port}/`;
  return `http://${host.includes(':') ? `[${host}]` : host}:${port}/`;
}
