import { folderChanged, MAX_WATCHES } from '../../../common/drive/messages.ts';
import { isWithin, parentOf } from '../../../common/drive/path.ts';
import type { RoomRequest } from '../../gateway/gateway.ts';

export interface Subscription {
  /** From the top of the drive, with links resolved. */
  realPath: string;
  deep: boolean;
}

interface Subscriber extends Pick<RoomRequest, 'room' | 'channel'> {
  /** By the path as the subscriber named it, which is all that a notice ever tells them. */
  watches: Map<string, Subscription>;
}

/** Tells each channel when a folder that it watches has changed. */
export class Subscriptions {
  private readonly subscribers = new Map<string, Subscriber>();

  add({ room, channel }: RoomRequest, path: string, subscription: Subscription): void {
    if (channel.closed.aborted) return;
    let subscriber = this.subscribers.get(channel.id);
    if (!subscriber) {
      this.subscribers.set(channel.id, (subscriber = { room, channel, watches: new Map() }));
      channel.closed.addEventListener('abort', () => this.subscribers.delete(channel.id), { once: true });
    }
    const { watches } = subscriber;
    watches.delete(path);
    watches.set(path, subscription);
    const [oldest = ''] = watches.keys();
    if (watches.size > MAX_WATCHES) watches.delete(oldest);
  }

  announce(rooms: readonly string[], paths: string[]): void {
    if (this.subscribers.size === 0) return;
    const touches = matcherFor(paths);
    for (const { room, channel, watches } of this.subscribers.values()) {
      if (!rooms.includes(room)) continue;
      for (const [path, watch] of watches) if (touches(watch)) channel.notify(folderChanged, { path });
    }
  }
}

/** Takes time by the depth of a watched path, however many paths have changed. */
function matcherFor(paths: string[]): (watch: Subscription) => boolean {
  const changed = new Set(paths);
  const parents = new Set(paths.map(parentOf));
  return ({ realPath, deep }) => {
    if (parents.has(realPath) || changed.has('')) return true;
    for (let above = realPath; above !== ''; above = parentOf(above)) if (changed.has(above)) return true;
    return deep && [...parents].some((parent) => isWithin(realPath, parent));
  };
}
