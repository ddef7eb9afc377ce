import type { ReactiveController, ReactiveControllerHost } from 'lit';
import type { Entry, FolderSize } from '../../../common/drive/entry.ts';
import { joinPath } from '../../../common/drive/path.ts';
import { formatSize } from '../../../common/wording/amounts.ts';
import { nano } from '../../bridge/bridge.ts';

/** Someone who only passes through a folder sets off no counting. */
const SETTLE_MS = 400;

/** Measures the folders in sight, one at a time, since each is a walk over the owner's disk. */
export class FolderSizes implements ReactiveController {
  private readonly sizes = new Map<string, { modified: number; size?: FolderSize }>();
  private inSight: Entry[] = [];
  private measuring?: AbortController;

  constructor(private readonly host: ReactiveControllerHost & { room: string; folder: string }) {
    host.addController(this);
  }

  hostDisconnected(): void {
    this.reset();
  }

  reset(): void {
    this.measuring?.abort();
    this.measuring = undefined;
    this.sizes.clear();
  }

  describe({ name }: Entry): string | undefined {
    const size = this.sizes.get(name)?.size;
    return size && `${size.complete ? '' : '≥ '}${formatSize(size.bytes)}`;
  }

  want(inSight: Entry[]): void {
    this.inSight = inSight;
    if (this.measuring || !this.next()) return;
    const measuring = (this.measuring = new AbortController());
    setTimeout(() => void this.measure(measuring.signal), SETTLE_MS);
  }

  private next(): Entry | undefined {
    return this.inSight.find(
      ({ name, type, modified }) => type === 'folder' && this.sizes.get(name)?.modified !== modified,
    );
  }

  private async measure(signal: AbortSignal): Promise<void> {
    const { room, folder } = this.host;
    for (let entry = this.next(); entry && !signal.aborted; entry = this.next()) {
      // A folder that cannot be measured shows no size. Its details say why.
      const size = await nano.drives
        .folderSize(room, joinPath(folder, entry.name), signal)
        .catch(() => undefined);
      if (signal.aborted) return;
      this.sizes.set(entry.name, { modified: entry.modified, size });
      this.host.requestUpdate();
    }
    if (!signal.aborted) this.measuring = undefined;
  }
}
