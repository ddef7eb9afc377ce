import { backoffDelay } from '../../../common/async/retry.ts';
import { messageOf } from '../../../common/errors.ts';
import { fileDocument } from '../../../common/search/documents.ts';
import type { Position, SearchEngine } from '../engine.ts';
import type { Bell } from './bell.ts';
import type { Catalog } from './catalog.ts';

/** How often an idle engine is asked whether it still holds what it was sent. */
const CHECK_INTERVAL_MS = 10_000;

/** Keeps one engine up to date with the catalog, from wherever that engine says it is. */
export class Feed {
  /** It has caught up, and nothing has failed since. It may still trail the newest changes. */
  isCurrent = false;
  /** Why it is stuck. */
  problem?: string;
  /** The last change that it holds or is working on. */
  taken = 0;
  private serial = 0;
  private doubted = false;
  private stopped = false;
  private readonly running: Promise<void>;

  constructor(
    readonly engine: SearchEngine,
    private readonly catalog: Catalog,
    private readonly generation: string,
    private readonly bell: Bell,
    private readonly onFailure: (error: unknown) => void,
  ) {
    this.running = this.run();
  }

  /** In changes. */
  get lag(): number {
    return this.catalog.meta.head - this.serial;
  }

  /** Has the engine asked again where it is, after a search has failed. */
  doubt(): void {
    this.doubted = true;
    this.bell.ring();
  }

  stop(): Promise<void> {
    this.stopped = true;
    this.bell.ring();
    return this.running;
  }

  private async run(): Promise<void> {
    for (let failures = 0; !this.stopped;) {
      try {
        await this.follow();
        failures = 0;
      } catch (error) {
        if (this.stopped) return;
        if (this.problem !== messageOf(error)) this.onFailure(error);
        [this.problem, this.isCurrent] = [messageOf(error), false];
        this.bell.ring();
        await this.bell.until(() => this.stopped, backoffDelay(failures++));
      }
    }
  }

  /** Returns when the engine is due to be asked for its position again. */
  private async follow(): Promise<void> {
    this.doubted = false;
    let position = await this.startingPoint();
    if (position.serial < this.serial) this.isCurrent = false;
    for (;;) {
      this.serial = this.taken = position.serial;
      if (this.lag === 0) [this.problem, this.isCurrent] = [undefined, true];
      this.bell.ring();
      const woken = await this.bell.until(
        () => this.lag > 0 || this.doubted || this.stopped,
        CHECK_INTERVAL_MS,
      );
      if (!woken || this.doubted || this.stopped) return;
      const { head } = this.catalog.meta;
      const { added, removed, serial } = await this.catalog.changesAfter(position.serial);
      position = { ...position, serial };
      this.taken = serial;
      this.bell.ring();
      await this.engine.apply(
        { added: added.map(([id, document]) => fileDocument(id, document)), removed },
        position,
      );
      this.problem = undefined;
      // While a large drive is being read, the catalog has always moved on by now.
      if (serial >= head) this.isCurrent = true;
    }
  }

  private async startingPoint(): Promise<Position> {
    const { generation } = this;
    const known = await this.engine.position();
    const { head, floor } = this.catalog.meta;
    if (
      known?.generation === generation &&
      known.serial <= head &&
      Math.max(known.serial, known.since) >= floor
    ) {
      return known;
    }
    const start = { generation, serial: 0, since: head };
    this.isCurrent = false;
    await this.engine.empty(start);
    return start;
  }
}
