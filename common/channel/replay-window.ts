import { NanoError } from '../errors.ts';

/** How far a message may be overtaken. Browsers seal side by side, so counters arrive a little out of order. */
export const REPLAY_WINDOW = 1024;

/** Accepts each counter once, in bounded memory. */
export class ReplayWindow {
  private readonly lastInSlot = new Map<number, number>();
  private highest = 0;

  accept(counter: number): void {
    const slot = counter % REPLAY_WINDOW;
    if (counter <= this.highest - REPLAY_WINDOW || this.lastInSlot.get(slot) === counter) {
      throw new NanoError('replayed', 'This message was received before.');
    }
    this.lastInSlot.set(slot, counter);
    this.highest = Math.max(this.highest, counter);
  }
}
