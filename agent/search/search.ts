import type { Service } from '../../common/async/service.ts';
import type { Agent } from '../agent.ts';

export class Search implements Service {
  constructor(private readonly agent: Agent) {}

  async start(): Promise<void> {}
}
