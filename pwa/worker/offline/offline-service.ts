import { relativeTo } from '../../../common/drive/path.ts';
import { NanoError } from '../../../common/errors.ts';
import type { Host } from '../host.ts';
import { covers } from './cache-space.ts';
import { bytesOfCopies, isWholeFile } from './copies.ts';
import type { Pin } from './offline-database.ts';
import type { OutboxRow } from './outbox.ts';

export interface PinView extends Pin {
  syncing: boolean;
}

export interface StorageUsage {
  /** False without "remember me": nothing readable is then stored. */
  remembered: boolean;
  pins: (PinView & { files: number; bytes: number })[];
  /** Pins can overlap, so this may be less than their sum. */
  pinned: { bytes: number };
  /** Files that were opened, and are not pinned. */
  recent: { files: number; bytes: number; limit: number };
  outbox: { files: number; bytes: number };
}

/** `nano.offline`: what this device keeps. */
export class OfflineService {
  constructor(private readonly host: Host) {}

  async pin(room: string, path: string): Promise<void> {
    this.checkRemembered();
    await this.host.pins.add({ room, path });
  }

  async unpin(room: string, path: string): Promise<void> {
    this.checkRemembered();
    await this.host.pins.remove({ room, path });
    await this.host.space.trim();
  }

  async pins(room: string): Promise<PinView[]> {
    return (await this.host.pins.list()).filter((pin) => pin.room === room);
  }

  /** The names in a folder that open offline: whole files, and folders with such a file below them. */
  async available(room: string, folder: string): Promise<string[]> {
    const copies = (await this.host.copies.below({ room, path: folder })).filter(isWholeFile);
    return [...new Set(copies.flatMap(({ path }) => relativeTo(folder, path)?.split('/', 1) ?? []))];
  }

  async usage(): Promise<StorageUsage> {
    const { copies, pins, space, outbox } = this.host;
    const [all, recent, waiting] = await Promise.all([copies.all(), space.evictable(), outbox.list()]);
    const measure = (some: typeof all): { files: number; bytes: number } => ({
      files: some.filter(isWholeFile).length,
      bytes: bytesOfCopies(some),
    });
    return {
      remembered: copies.enabled(),
      pins: (await pins.list()).map((pin) => ({
        ...pin,
        ...measure(all.filter((copy) => covers(pin, copy))),
      })),
      pinned: { bytes: bytesOfCopies(all) - bytesOfCopies(recent) },
      recent: { ...measure(recent), limit: await space.limit() },
      outbox: { files: waiting.length, bytes: waiting.reduce((sum, { size }) => sum + size, 0) },
    };
  }

  async setLimit(bytes: number): Promise<void> {
    this.checkRemembered();
    if (!(bytes >= 0)) throw new NanoError('invalid-input', 'The limit must be a number of bytes.');
    await this.host.space.setLimit(bytes);
    this.host.emit('offline.changed', undefined);
  }

  /** Removes the files that were opened. Pins and the outbox stay. */
  async clearRecent(): Promise<void> {
    await this.host.copies.remove(await this.host.space.evictable());
    await this.host.client.search.forgetPreviews();
    this.host.emit('offline.changed', undefined);
  }

  async outbox(): Promise<OutboxRow[]> {
    return this.host.outbox.list();
  }

  async pauseInOutbox(id: string, paused: boolean): Promise<void> {
    await this.host.outbox.setPaused(id, paused);
  }

  async cancelInOutbox(id: string): Promise<void> {
    await this.host.outbox.cancel(id);
  }

  private checkRemembered(): void {
    if (this.host.copies.enabled()) return;
    throw new NanoError('unsupported', 'To keep files on this device, sign in with “Remember me”.');
  }
}
