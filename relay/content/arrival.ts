import { deferred } from '../../common/async/deferred.ts';
import { recordBytes } from '../../common/content/layout.ts';
import { recordBuffers } from './record-buffers.ts';
import type { Ticket } from './tickets.ts';

/** A chunk on its way from an agent. */
export class Arrival {
  readonly record = deferred<Uint8Array>();
  private buffer?: Uint8Array;
  private filled = 0;
  /** The cache, and each reader. One that never lets go leaves the buffer to the collector. */
  private holders = 1;

  constructor(
    readonly ticket: Ticket,
    readonly index: number,
  ) {}

  get isWhole(): boolean {
    return this.filled === recordBytes(this.ticket.size, this.index);
  }

  /** Takes what the record lacks from the start of `data`, and gives the rest. */
  fill(data: Uint8Array): Uint8Array {
    const buffer = (this.buffer ??= recordBuffers.take());
    const taken = data.subarray(0, recordBytes(this.ticket.size, this.index) - this.filled);
    buffer.set(taken, this.filled);
    this.filled += taken.length;
    if (this.isWhole) this.record.resolve(buffer.subarray(0, this.filled));
    return data.subarray(taken.length);
  }

  hold(): this {
    this.holders++;
    return this;
  }

  /** For a holder that has finished with the record. */
  release(): void {
    if (--this.holders === 0 && this.buffer) recordBuffers.give(this.buffer);
  }
}
