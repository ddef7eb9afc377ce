import { once } from 'node:events';
import { exitWithParent } from '../../agent/children/exit-with-parent.ts';
import { messageOf, toPlainError } from '../../common/errors.ts';
import { keepHeapSteady } from '../steady-heap.ts';
import type { PartMessage } from './part.ts';

/** How long a part whose parent was killed may take to stop in order. */
const STOP_GRACE_MS = 4000;

export interface RunningPart<Ready> {
  /** Resolves when it serves. */
  ready: Promise<Ready>;
  stop(): Promise<void>;
  /** Resolves if it is stopped from elsewhere. */
  stopped?: Promise<void>;
}

/** The other end of `Part`: the whole life of a child process of `up`. */
export async function servePart<Orders, Ready>(
  start: (orders: Orders) => Promise<RunningPart<Ready>>,
): Promise<void> {
  const tell = (message: PartMessage<Ready>): Promise<unknown> =>
    new Promise((resolve) => process.send?.(message, undefined, undefined, resolve));
  let starting: Promise<RunningPart<Ready>> | undefined;
  let leaving: Promise<never> | undefined;
  const leave = (): Promise<never> =>
    (leaving ??= Promise.resolve(starting)
      .then((part) => part?.stop())
      .catch(() => undefined)
      .then(() => process.exit()));
  keepHeapSteady();
  exitWithParent(() => void leave(), STOP_GRACE_MS);
  for (const signal of ['SIGTERM', 'SIGHUP']) process.on(signal, () => void leave());
  for (const output of [process.stdout, process.stderr]) output.on('error', () => undefined);

  try {
    const ordered = once(process, 'message');
    await tell({ type: 'waiting' });
    const [{ orders }] = (await ordered) as [{ orders: Orders }];
    const part = await (starting = start(orders));
    await tell({ type: 'ready', ready: await part.ready });
    await (part.stopped ?? new Promise(() => undefined));
    if (!leaving) await tell({ type: 'stopped' });
  } catch (error) {
    if (!leaving)
      await tell({ type: 'failed', error: { ...toPlainError(error), message: messageOf(error) } });
  }
  await leave();
}
