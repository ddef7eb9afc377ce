import { nano } from '../bridge/bridge.ts';

/** Pins or unpins a file or folder. */
export async function keepOffline(room: string, path: string, keep: boolean): Promise<void> {
  if (!keep) return nano.offline.unpin(room, path);
  await nano.offline.pin(room, path);
  // Only a page may ask, and Firefox answers only once the user has. The storage page shows a refusal.
  navigator.storage.persist().catch(() => undefined);
}
