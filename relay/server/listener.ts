import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import http from 'node:http';
import https from 'node:https';
import { messageOf, NanoError } from '../../common/errors.ts';
import type { RelayConfig } from '../config/relay-config.ts';

type TlsFiles = NonNullable<RelayConfig['tls']>;

const CERTIFICATE_RELOAD_MS = 3_600_000;

// A transfer may take hours, so a request has no deadline. Idle connections outlast a proxy's.
const OPTIONS = { requestTimeout: 0, headersTimeout: 60_000, keepAliveTimeout: 75_000 };

export async function openListener(
  config: RelayConfig,
  report: (error: unknown) => void,
): Promise<http.Server> {
  const { host, port, tls } = config;
  const listener = tls ? await createTlsServer(tls, report) : http.createServer(OPTIONS);
  try {
    await once(listener.listen(port, host), 'listening');
    return listener;
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'EADDRINUSE') {
      throw new NanoError('port-busy', `Port ${port} is in use. Choose another with --port.`, { cause });
    }
    throw new NanoError('invalid-config', `Cannot listen on ${host}:${port}: ${messageOf(cause)}`, { cause });
  }
}

/** Reads the files again every hour, so that a renewed certificate needs no restart. */
async function createTlsServer(files: TlsFiles, report: (error: unknown) => void): Promise<https.Server> {
  const server = https.createServer(OPTIONS);
  const load = async (): Promise<void> => {
    try {
      server.setSecureContext({ cert: await readFile(files.certificate), key: await readFile(files.key) });
    } catch (cause) {
      const problem = `Cannot use the certificate ${files.certificate} with the key ${files.key}`;
      throw new NanoError('invalid-config', `${problem}: ${messageOf(cause)}`, { cause });
    }
  };
  await load();
  const reloading = setInterval(() => void load().catch(report), CERTIFICATE_RELOAD_MS).unref();
  return server.on('close', () => clearInterval(reloading));
}
