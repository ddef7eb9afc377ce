import type { Copied, OnClash, Placed } from '../../../common/drive/entry.ts';
import { joinPath, nameOf, parentOf, quoted } from '../../../common/drive/path.ts';
import { hasCode } from '../../../common/errors.ts';
import { counted } from '../../../common/wording/amounts.ts';
import { nano } from '../../bridge/bridge.ts';
import { toast } from '../../ui/toast.ts';
import {
  type Batch,
  describe,
  describeFolder,
  reportDone,
  reportFailures,
  runBatch,
  undoBatch,
} from './batch.ts';
import { chooseForClashes } from './clash-dialog.ts';

/** Resolves to whether anything moved. */
export async function moveInto(room: string, paths: string[], folder: string): Promise<boolean> {
  const elsewhere = paths.filter((path) => parentOf(path) !== folder);
  const { done, failed } = await placeAll('Moving', elsewhere, (path, onClash) =>
    nano.drives.move(room, path, joinPath(folder, nameOf(path)), { onClash }),
  );
  reportFailures('move', failed, () => moveInto(room, firsts(failed), folder));
  if (done.length === 0) return false;
  reportDone(`Moved ${describe(firsts(done))} to ${describeFolder(folder)}.`, () =>
    undoPlacing(room, done, (from, placed) => nano.drives.move(room, placed, from, { onClash: 'keep-both' })),
  );
  return true;
}

/** A copy into the item's own folder is a duplicate, and asks nothing. */
export async function copyInto(room: string, paths: string[], folder: string): Promise<void> {
  const { done, failed } = await placeAll('Copying', paths, (path, choice) => {
    const onClash = parentOf(path) === folder ? 'keep-both' : choice;
    return nano.drives.copy(room, path, joinPath(folder, nameOf(path)), { onClash });
  });
  reportFailures('copy', failed, () => copyInto(room, firsts(failed), folder));
  if (done.length === 0) return;
  reportLeftOut(done.map(([, copied]) => copied));
  reportDone(`Copied ${describe(firsts(done))} to ${describeFolder(folder)}.`, () =>
    undoPlacing(room, done, (_from, placed) => nano.drives.remove(room, placed)),
  );
}

/** Does all that needs no decision first, and then asks about the names that the drive found taken. */
async function placeAll<Result extends Placed>(
  doing: string,
  paths: string[],
  place: (path: string, onClash: OnClash) => Promise<Result>,
): Promise<Batch<string, Result>> {
  const first = await runBatch(doing, paths, (path) => place(path, 'fail'));
  const isClash = ([, error]: [string, unknown]): boolean => hasCode(error, 'already-exists');
  const clashes = first.failed.filter(isClash).map(([path]) => ({ path, name: nameOf(path) }));
  const chosen = (await chooseForClashes(clashes)).filter(([, choice]) => choice !== 'skip');
  const choices = new Map(chosen.map(([{ path }, choice]) => [path, choice]));
  const second = await runBatch(doing, [...choices.keys()], (path) =>
    place(path, choices.get(path) ?? 'fail'),
  );
  return {
    done: [...first.done, ...second.done],
    failed: [...first.failed.filter((failure) => !isClash(failure)), ...second.failed],
  };
}

/** Whatever was replaced comes back from the trash. */
async function undoPlacing(
  room: string,
  done: [string, Placed][],
  takeBack: (from: string, placed: string) => Promise<unknown>,
): Promise<void> {
  const trash = done.some(([, { outcome }]) => outcome === 'replaced') ? await nano.drives.trash(room) : [];
  await undoBatch(done, async ([from, { path, outcome }]) => {
    await takeBack(from, path);
    const replaced =
      outcome === 'replaced' && trash.find((item) => item.path === path && item.reason === 'replaced');
    if (replaced) await nano.drives.restore(room, replaced.id);
  });
}

function reportLeftOut(copies: Copied[]): void {
  const count = copies.reduce((sum, { leftOutCount }) => sum + leftOutCount, 0);
  const [example] = copies.flatMap(({ leftOut }) => leftOut);
  if (example === undefined) return;
  toast(`Left out ${counted(count, 'item')} that cannot be opened, such as ${quoted(example)}.`, {
    error: true,
  });
}

function firsts(pairs: [string, unknown][]): string[] {
  return pairs.map(([path]) => path);
}
