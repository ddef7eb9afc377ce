import type { Logger } from 'pino';
import type { Service } from '../../common/async/service.ts';
import { NanoError } from '../../common/errors.ts';
import { type ChildSpec, Supervised } from './supervised.ts';

/** The agent's child processes. None outlives it. */
export class Children implements Service {
  private readonly running = new Set<Supervised>();
  private stopped = false;

  constructor(private readonly log: Logger) {}

  /** Starts the child now, and again whenever it ends, until it or the agent is stopped. */
  supervise(spec: ChildSpec): Supervised {
    if (this.stopped) throw new NanoError('agent-offline', 'The computer is stopping its agent.');
    const child: Supervised = new Supervised(spec, this.log, () => this.running.delete(child));
    this.running.add(child);
    return child;
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await Promise.all([...this.running].map((child) => child.stop()));
  }
}
