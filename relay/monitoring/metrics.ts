import { collectDefaultMetrics, Counter, Gauge, Registry } from 'prom-client';
import { PRODUCT_VERSION } from '../../common/version.ts';
import type { Relay } from '../relay.ts';

export function createMetrics(relay: Relay): Registry {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });

  new Gauge({
    name: 'nano_build_info',
    help: 'The running version.',
    labelNames: ['version'],
    registers,
  }).set({ version: PRODUCT_VERSION }, 1);

  new Gauge({
    name: 'nano_connections',
    help: 'Open sockets, by who has signed in on them.',
    labelNames: ['kind'],
    registers,
    collect() {
      for (const kind of ['account', 'agent', 'link', 'none']) this.set({ kind }, 0);
      for (const { principal } of relay.peers.all()) this.inc({ kind: principal?.kind ?? 'none' });
    },
  });

  new Gauge({
    name: 'nano_cache_bytes',
    help: 'Ciphertext in the cache.',
    registers,
    collect() {
      this.set(relay.content.statistics.cached);
    },
  });

  new Counter({
    name: 'nano_content_bytes_total',
    help: 'Ciphertext taken from agents, sent to readers, and of that, sent from the cache.',
    labelNames: ['flow'],
    registers,
    collect() {
      const { fromAgents, toReaders, fromCache } = relay.content.statistics;
      this.reset();
      this.inc({ flow: 'from_agents' }, fromAgents);
      this.inc({ flow: 'to_readers' }, toReaders);
      this.inc({ flow: 'from_cache' }, fromCache);
    },
  });

  return registry;
}
