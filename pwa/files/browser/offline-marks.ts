import type { ReactiveControllerHost } from 'lit';
import { isWithin } from '../../../common/drive/path.ts';
import { nano } from '../../bridge/bridge.ts';
import { Live } from '../../ui/live.ts';

/** What this device keeps of a folder. */
export class OfflineMarks {
  private readonly known: Live<{ pins: string[]; available: Set<string> }>;

  constructor(host: ReactiveControllerHost & { room: string; folder: string }, isAway: () => boolean) {
    this.known = new Live(host, {
      key: () => JSON.stringify([host.room, host.folder, isAway()]),
      on: ['offline.changed'],
      load: async () => ({
        pins: (await nano.offline.pins(host.room)).map(({ path }) => path),
        available: new Set(isAway() ? await nano.offline.available(host.room, host.folder) : []),
      }),
    });
  }

  /** The outermost pinned path that this one is, or lies in. */
  pinOver(path: string): string | undefined {
    const pins = this.known.value?.pins.filter((pin) => isWithin(pin, path));
    return pins?.sort((a, b) => a.length - b.length)[0];
  }

  /** It has an answer only while the drive is away. */
  lacks(name: string): boolean {
    return this.known.value?.available.has(name) === false;
  }
}
