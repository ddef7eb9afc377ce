import type { Service } from '../../common/async/service.ts';
import type { Relay } from '../relay.ts';

export class Rooms implements Service {
  constructor(private readonly relay: Relay) {}

  async start(): Promise<void> {}
}
