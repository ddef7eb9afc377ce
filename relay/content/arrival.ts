import { deferred } from '../../common/async/deferred.ts';
import { free } from '../../common/bulk/free.ts';
import type { Ticket } from './tickets.ts';

/** A chunk on its way from an agent. The record stays in the pieces in which it came off the socket. */
export class Arrival {
  readonly record = deferred<Uint8Array[]>();
  /** The cache, and each reader. One that never lets go leaves it to the collector. */
  private holders = 1;

  constructor(
    readonly ticket: Ticket,
    readonly index: number,
  ) {}

  hold(): this {
    this.holders++;
    return this;
  }

  /** For a holder that has finished with the pieces. */
  release(pieces: Uint8Array[]): void {
    if (--this.holders === 0) pieces.forEach(free);
  }
}
