import { collectDefaultMetrics, Gauge, Registry } from 'prom-client';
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

  return registry;
}
