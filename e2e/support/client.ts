import { NodeTransport } from '../../agent/network/node-transport.ts';
import { type ClientPlatform, PeerClient } from '../../common/client/peer-client.ts';
import { MemoryStore } from '../../common/store/memory-store.ts';
import type { Scratch } from './scratch.ts';

/** A new device with nobody signed in. Pass another client's `platform` to restart that device. */
export function newClient(scratch: Scratch, relayUrl: string, platform: Partial<ClientPlatform> = {}) {
  const transport = new NodeTransport(relayUrl);
  const client = new PeerClient({
    transport,
    store: new MemoryStore(),
    cache: new MemoryStore(),
    deviceName: 'Test device',
    report: (error) => console.error(error),
    ...platform,
  });
  scratch.defer(() => {
    client.close();
    transport.close();
  });
  return client;
}
