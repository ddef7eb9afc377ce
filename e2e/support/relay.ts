import { type RelaySettings, relaySettingsSchema } from '../../relay/config/relay-config.ts';
import { Relay } from '../../relay/relay.ts';
import { freePort } from './network.ts';
import type { Scratch } from './scratch.ts';

export type TestRelay = Awaited<ReturnType<typeof startRelay>>;

/** A real relay in this process, on a free port. `stop` and `start` keep its port and data. */
export async function startRelay(
  scratch: Scratch,
  settings: Partial<Record<keyof RelaySettings, unknown>> = {},
) {
  const parsed = relaySettingsSchema.parse({
    port: await freePort(),
    log_level: 'error',
    registration: 'open',
    ...settings,
  });
  const config = { ...parsed, dataDir: scratch.folder() };
  const first = await Relay.start(config);
  const handle = {
    relay: first,
    config,
    url: first.server.publicUrl,
    stop: () => handle.relay.stop(),
    start: async () => void (handle.relay = await Relay.start(config)),
  };
  scratch.defer(handle.stop);
  return handle;
}
