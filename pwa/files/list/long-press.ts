const HOLD_MS = 450;
const SLIP_PIXELS = 10;

/** Tells a finger that rests from one that taps or scrolls. iOS has no event for it. */
export class LongPress {
  /** Whether the latest press was by a finger or a pen. */
  byTouch = false;
  /** Whether the latest press was long, so that the click which ends it must be ignored. */
  held = false;
  private timer?: ReturnType<typeof setTimeout>;

  begin(down: PointerEvent, onHeld: () => void): void {
    this.byTouch = down.pointerType !== 'mouse';
    this.held = false;
    clearTimeout(this.timer);
    if (!this.byTouch) return;

    const press = new AbortController();
    const { signal } = press;
    const end = (): void => {
      clearTimeout(this.timer);
      press.abort();
    };
    const slipped = ({ x, y }: PointerEvent): boolean => Math.hypot(x - down.x, y - down.y) > SLIP_PIXELS;
    window.addEventListener('pointermove', (move) => slipped(move) && end(), { signal });
    window.addEventListener('pointerup', end, { signal });
    window.addEventListener('pointercancel', end, { signal });
    this.timer = setTimeout(() => {
      this.held = true;
      onHeld();
    }, HOLD_MS);
  }
}
