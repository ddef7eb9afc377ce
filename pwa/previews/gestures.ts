import type { ReactiveController, ReactiveControllerHost } from 'lit';
import { undoLast } from '../files/operations/batch.ts';
import { type Commands, runCommand } from '../files/operations/commands.ts';
import { isKeyTaken } from '../ui/focus.ts';

const SWIPE_PIXELS = 70;

interface Host extends ReactiveControllerHost {
  editing: boolean;
  commands: Commands;
  step(by: number): void;
  close(): void;
}

/** The keys and swipes of a preview. */
export class PreviewGestures implements ReactiveController {
  private touch?: Touch;

  constructor(private readonly host: Host) {
    host.addController(this);
  }

  hostConnected(): void {
    window.addEventListener('keydown', this.keyPressed, { capture: true });
  }

  hostDisconnected(): void {
    window.removeEventListener('keydown', this.keyPressed, { capture: true });
  }

  readonly touchBegan = {
    passive: true,
    handleEvent: (event: TouchEvent): void => {
      const isZoomed = (visualViewport?.scale ?? 1) > 1;
      const isFree = event.touches.length === 1 && !isZoomed && !this.host.editing && !movesSideways(event);
      this.touch = isFree ? event.touches[0] : undefined;
    },
  };

  readonly touchEnded = ({ changedTouches: [end] }: TouchEvent): void => {
    if (!this.touch || !end) return;
    const across = end.clientX - this.touch.clientX;
    const down = end.clientY - this.touch.clientY;
    if (Math.abs(across) > Math.max(SWIPE_PIXELS, 2 * Math.abs(down))) this.host.step(-Math.sign(across));
  };

  private readonly keyPressed = (event: KeyboardEvent): void => {
    const { host } = this;
    if (host.editing || isKeyTaken(event) || event.altKey || event.shiftKey) return;
    const canStep = !movesSideways(event);
    const actions: Record<string, (() => unknown) | false> = {
      Escape: () => host.close(),
      ArrowLeft: canStep && (() => host.step(-1)),
      ArrowRight: canStep && (() => host.step(1)),
      F2: () => runCommand(host.commands.rename),
      Delete: !event.repeat && (() => runCommand(host.commands.remove)),
      'Command+z': undoLast,
    };
    const action = actions[(event.ctrlKey || event.metaKey ? 'Command+' : '') + event.key];
    if (!action) return;
    event.preventDefault();
    action();
  };
}

/** A player seeks, and a zoomed picture or page scrolls. */
function movesSideways(event: Event): boolean {
  return event.composedPath().some((target) => {
    if (!(target instanceof HTMLElement)) return false;
    const scrolls = target.scrollWidth > target.clientWidth && getComputedStyle(target).overflowX === 'auto';
    return scrolls || target instanceof HTMLMediaElement;
  });
}
