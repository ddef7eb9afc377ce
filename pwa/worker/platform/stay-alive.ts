import { sleep } from '../../../common/async/sleep.ts';

/** Browsers end a worker whose event lasts five minutes. Longer work lives on the pages' pings. */
const LONGEST_EVENT_MS = 4 * 60_000;

/** Keeps the worker running until `work` has settled, as far as one event may. */
export function stayAlive(event: ExtendableEvent, work: Promise<unknown>): void {
  const settled = new AbortController();
  work.finally(() => settled.abort()).catch(() => undefined);
  event.waitUntil(sleep(LONGEST_EVENT_MS, settled.signal).catch(() => undefined));
}
