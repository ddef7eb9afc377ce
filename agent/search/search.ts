import type { Service } from '../../common/async/service.ts';
import type { Engine } from '../../common/search/results.ts';
import type { Agent } from '../agent.ts';

export interface IndexStatus {
  engine: Engine;
  files: number;
  pending: number;
  notes: string[];
}

export class Search implements Service {
  constructor(private readonly agent: Agent) {}

  async status(): Promise<IndexStatus> {
    return { engine: 'lunr', files: 0, pending: 0, notes: [] };
  }

  async ready(_onProgress?: (line: string) => void): Promise<void> {}
}
