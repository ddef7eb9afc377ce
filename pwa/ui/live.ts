import type { ReactiveController, ReactiveControllerHost } from 'lit';
import { type BridgeEvents, nano } from '../bridge/bridge.ts';

export interface LiveOptions<T> {
  load(): Promise<T>;
  /** Events after which the value is loaded again. Coming back online and a new worker always are. */
  on?: (keyof BridgeEvents)[];
  /** What the value depends on, such as a room's id. When it changes, the old value is dropped. */
  key?(): unknown;
}

/** A value from the service worker that keeps itself current while its element is on the page. */
export class Live<T> implements ReactiveController {
  value?: T;
  /** Why the last load failed. An earlier value stays. */
  error?: unknown;
  loaded = false;
  private key: unknown;
  private subscriptions: (() => void)[] = [];
  private loading?: { again: boolean };
  private due = true;

  constructor(
    private readonly host: ReactiveControllerHost,
    private readonly options: LiveOptions<T>,
  ) {
    host.addController(this);
  }

  hostConnected(): void {
    const events = [...(this.options.on ?? []), 'worker.restarted' as const];
    this.subscriptions = events.map((event) => nano.on(event, this.refresh));
    this.subscriptions.push(
      nano.on('connection.changed', ({ status }) => status === 'online' && this.refresh()),
    );
    this.due = true;
    this.host.requestUpdate();
  }

  hostDisconnected(): void {
    for (const unsubscribe of this.subscriptions.splice(0)) unsubscribe();
  }

  hostUpdate(): void {
    const key = this.options.key?.();
    if (key !== this.key) {
      this.key = key;
      this.value = this.error = this.loading = undefined;
      this.loaded = false;
      this.due = true;
    }
    if (this.due) this.refresh();
  }

  /** A burst of calls loads once more after the load that is under way. */
  readonly refresh = (): void => {
    this.due = false;
    if (this.loading) this.loading.again = true;
    else void this.load();
  };

  private async load(): Promise<void> {
    const loading = (this.loading = { again: false });
    const outcome = await this.options.load().then(
      (value) => ({ value, error: undefined, loaded: true }),
      (error: unknown) => ({ error }),
    );
    if (this.loading !== loading) return;
    Object.assign(this, outcome);
    this.loading = undefined;
    this.host.requestUpdate();
    if (loading.again) this.refresh();
  }
}
