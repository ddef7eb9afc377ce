import { nano } from '../bridge/bridge.ts';
import { askToKeepStorage } from './keep-storage.ts';

/** Pins or unpins a file or folder. */
export async function keepOffline(room: string, path: string, keep: boolean): Promise<void> {
  if (!keep) return nano.offline.unpin(room, path);
  await nano.offline.pin(room, path);
  askToKeepStorage();
}
