import type { ChildProcess } from 'node:child_process';
import { Supervised } from '../../agent/children/supervised.ts';
import { deferred } from '../../common/async/deferred.ts';
import { fromPlainError, NanoError, type PlainError } from '../../common/errors.ts';

/** What a part's process tells `up`. It is sent its orders once it says `waiting`. */
export type PartMessage<Ready> =
  | { type: 'waiting' }
  | { type: 'ready'; ready: Ready }
  | { type: 'failed'; error: PlainError }
  | { type: 'stopped' };

/** The relay or the agent, in a process of its own. Once it has been ready, it is restarted when it dies. */
export class Part<Orders, Ready> {
  private readonly child: Supervised;
  private readonly firstOrders = deferred<Orders>();
  private readonly firstReady = deferred<Ready>();
  private readonly stopping = deferred();
  /** For a restart. */
  private orders?: Orders;

  /** The process starts loading at once, before it has its orders. */
  constructor(
    name: string,
    script: string,
    private readonly note: (line: string) => void,
  ) {
    this.child = new Supervised(
      {
        name,
        launch: { script, sharesOutput: true },
        onStart: (child) => child.on('message', (message: PartMessage<Ready>) => this.hear(child, message)),
        onExit: (reason) =>
          this.firstReady.reject(new NanoError('internal', `${name} could not start (${reason}).`)),
      },
      { debug: () => undefined, warn: (line) => this.orders && note(line) },
    );
  }

  /** Resolves when the part stopped because its user asked it to. */
  get stopped(): Promise<void> {
    return this.stopping.promise;
  }

  /** `forRestart` gives the orders that bring it back as it is now. */
  async start(orders: Orders, forRestart: (ready: Ready) => Orders = () => orders): Promise<Ready> {
    this.firstOrders.resolve(orders);
    const ready = await this.firstReady.promise;
    this.orders = forRestart(ready);
    return ready;
  }

  stop(): Promise<void> {
    return this.child.stop();
  }

  private hear(child: ChildProcess, message: PartMessage<Ready>): void {
    switch (message.type) {
      case 'waiting':
        void this.firstOrders.promise.then((first) => child.send({ orders: this.orders ?? first }));
        return;
      case 'ready':
        return this.firstReady.resolve(message.ready);
      case 'failed':
        if (this.orders) this.note(message.error.message);
        return this.firstReady.reject(fromPlainError(message.error));
      case 'stopped':
        return this.stopping.resolve();
    }
  }
}
