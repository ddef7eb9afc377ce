import pLimit from 'p-limit';
import { nameOf, quoted } from '../../../common/drive/path.ts';
import { hasCode, messageOf } from '../../../common/errors.ts';
import { counted } from '../../../common/wording/amounts.ts';
import { nano } from '../../bridge/bridge.ts';
import { attempt, toast } from '../../ui/toast.ts';

const AT_ONCE = 8;
const ANNOUNCE_AFTER_MS = 1000;

export interface Batch<Item, Result> {
  done: [Item, Result][];
  failed: [Item, unknown][];
}

let lastUndo: (() => Promise<void>) | undefined;
nano.on('session.ended', () => (lastUndo = undefined));

/** “report.pdf”, or “3 items”. */
export function describe(paths: string[]): string {
  const [first] = paths;
  return first !== undefined && paths.length === 1 ? quoted(nameOf(first)) : counted(paths.length, 'item');
}

export function describeFolder(folder: string): string {
  return folder === '' ? 'the top folder' : quoted(nameOf(folder));
}

/** One failure does not stop the others, unless it shows that the drive is out of reach. */
export async function runBatch<Item, Result>(
  doing: string,
  items: Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Batch<Item, Result>> {
  const batch: Batch<Item, Result> = { done: [], failed: [] };
  const announcement = setTimeout(
    () => toast(`${doing} ${counted(items.length, 'item')}…`),
    ANNOUNCE_AFTER_MS,
  );
  let outage: unknown;
  await pLimit(AT_ONCE).map(items, async (item) => {
    try {
      if (outage) throw outage;
      batch.done.push([item, await work(item)]);
    } catch (error) {
      if (hasCode(error, 'device-offline', 'relay-offline', 'agent-offline', 'drive-unreachable'))
        outage = error;
      batch.failed.push([item, error]);
    }
  });
  clearTimeout(announcement);
  return batch;
}

export function reportFailures(
  verb: string,
  failed: [path: string, error: unknown][],
  retry: () => unknown,
): void {
  const [first] = failed;
  if (!first) return;
  const message = `Could not ${verb} ${describe(failed.map(([path]) => path))}. ${messageOf(first[1])}`;
  toast(message, { error: true, action: { label: 'Try again', run: retry } });
}

/** Says what was done, with a button that takes it back. Either that or `undoLast` works, once. */
export function reportDone(message: string, undo: () => Promise<unknown>): void {
  let isUndone = false;
  const run = async (): Promise<void> => {
    if (isUndone) return;
    isUndone = true;
    if (lastUndo === run) lastUndo = undefined;
    await undo();
  };
  lastUndo = run;
  toast(message, { action: { label: 'Undo', run } });
}

export async function undoLast(): Promise<void> {
  if (lastUndo) await attempt(lastUndo);
  else toast('There is nothing to undo.');
}

/** Runs the steps that take a batch back, and says how it went. */
export async function undoBatch<Item>(items: Item[], undo: (item: Item) => Promise<unknown>): Promise<void> {
  const { failed } = await runBatch('Putting back', items, undo);
  const [first] = failed;
  if (!first) return toast('Undone.');
  const retry = (): Promise<void> =>
    undoBatch(
      failed.map(([item]) => item),
      undo,
    );
  const message = `Could not put back ${counted(failed.length, 'item')}. ${messageOf(first[1])}`;
  toast(message, { error: true, action: { label: 'Try again', run: retry } });
}
