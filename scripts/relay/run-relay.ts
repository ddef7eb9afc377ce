import type { Logger } from 'pino';
import { SocketServer } from '../../agent/control/socket-server.ts';
import type { RelayConfig } from '../../relay/config/relay-config.ts';
import { operatorHandlers } from '../../relay/operator/operator-handlers.ts';
import { Relay } from '../../relay/relay.ts';

export interface RunningRelay {
  relay: Relay;
  stop(): Promise<void>;
}

/** Starts a relay with the local socket through which the operator's commands reach it. */
export async function runRelay(config: RelayConfig, log?: Logger): Promise<RunningRelay> {
  const relay = await Relay.start(config, log);
  const handlers = operatorHandlers(relay);
  const socket = new SocketServer(
    config.dataDir,
    (name, params) => handlers.answer(name, params),
    relay.report,
  );
  const stop = async (): Promise<void> => {
    await socket.stop();
    await relay.stop();
  };
  try {
    await socket.start();
  } catch (error) {
    await stop();
    throw error;
  }
  return { relay, stop };
}
