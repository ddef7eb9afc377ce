import type { ReactiveControllerHost } from 'lit';
import { isOutOfReach } from '../../../common/async/retry.ts';
import { isWithin } from '../../../common/drive/path.ts';
import { fromPlainError } from '../../../common/errors.ts';
import { nano } from '../../bridge/bridge.ts';
import { Live } from '../../ui/live.ts';
import type { PinView } from '../../worker/offline/offline-service.ts';
import type { Keeping } from '../list/item-cells.ts';

/** What this device keeps of a folder. */
export class OfflineMarks {
  private readonly known: Live<{ pins: PinView[]; available: Set<string> }>;

  constructor(host: ReactiveControllerHost & { room: string; folder: string }, isAway: () => boolean) {
    this.known = new Live(host, {
      key: () => JSON.stringify([host.room, host.folder, isAway()]),
      on: ['offline.changed'],
      load: async () => ({
        pins: await nano.offline.pins(host.room),
        available: new Set(isAway() ? await nano.offline.available(host.room, host.folder) : []),
      }),
    });
  }

  /** The outermost pinned path that this one is, or lies in. */
  pinOver(path: string): string | undefined {
    return this.pinsOver(path).sort((a, b) => a.path.length - b.path.length)[0]?.path;
  }

  /** People leave the network on the strength of the tick, so a pin gets it only once all has been copied. */
  keeping(path: string): Keeping | undefined {
    const pins = this.pinsOver(path);
    if (pins.length === 0) return undefined;
    if (pins.some(isCopied)) return 'kept';
    return pins.some(({ error }) => !error) ? 'saving' : 'incomplete';
  }

  /** It has an answer only while the drive is away. */
  lacks(name: string): boolean {
    return this.known.value?.available.has(name) === false;
  }

  private pinsOver(path: string): PinView[] {
    return this.known.value?.pins.filter((pin) => isWithin(pin.path, path)) ?? [];
  }
}

/** A drive that is merely away takes nothing from the copy. */
function isCopied({ synced, error }: PinView): boolean {
  if (synced === undefined) return false;
  return !error || isOutOfReach(fromPlainError(error));
}
