import { existsSync } from 'node:fs';
import path from 'node:path';
import { findSocket } from '../../agent/control/socket-client.ts';
import type { Terminal } from '../../agent/terminal/terminal.ts';
import { NanoError } from '../../common/errors.ts';
import type { Call } from '../../common/rpc/call.ts';

export function relayFolder({ home }: Terminal): string {
  return path.join(home, 'relay');
}

/** Gives a command to the running relay, or carries it out on the data of one that is stopped. */
export async function operate<Params, Result>(
  terminal: Terminal,
  call: Call<Params, Result>,
  params: NoInfer<Params>,
): Promise<Result> {
  const dataDir = relayFolder(terminal);
  const running = await findSocket(dataDir);
  if (running) return running(call, params);

  const { DATABASE_NAME } = await import('../../relay/data.ts');
  if (!existsSync(path.join(dataDir, DATABASE_NAME))) {
    throw new NanoError('not-found', `There is no relay in ${dataDir}. Start one with: nano-share relay run`);
  }
  const { loadRelayConfig } = await import('../../relay/config/load-config.ts');
  const { operatorHandlers } = await import('../../relay/operator/operator-handlers.ts');
  const { Relay } = await import('../../relay/relay.ts');
  const relay = await Relay.open(await loadRelayConfig(dataDir, { log_level: 'silent' }));
  try {
    return call.result.parse(await operatorHandlers(relay).answer(call.name, params));
  } finally {
    await relay.stop();
  }
}
