import { nano } from '../../bridge/bridge.ts';
import { describe, reportDone, reportFailures, runBatch, undoBatch } from './batch.ts';

/** It asks nothing, because it can be undone. Resolves to whether anything went. */
export async function moveToTrash(room: string, paths: string[]): Promise<boolean> {
  const { done, failed } = await runBatch('Deleting', paths, (path) => nano.drives.remove(room, path));
  const failedPaths = failed.map(([path]) => path);
  reportFailures('delete', failed, () => moveToTrash(room, failedPaths));
  if (done.length === 0) return false;
  reportDone(`Moved ${describe(done.map(([path]) => path))} to the trash.`, () =>
    undoBatch(done, ([, { id }]) => nano.drives.restore(room, id)),
  );
  return true;
}
