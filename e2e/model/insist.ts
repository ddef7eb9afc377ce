import { setTimeout as pause } from 'node:timers/promises';
import { isTransient } from '../../common/async/retry.ts';
import { hasCode, type ErrorCode } from '../../common/errors.ts';

const RETRY_PAUSE_MS = 50;
const GIVE_UP_MS = 100_000;

/** Asks again until it is answered. Any failure that an outage does not explain fails the test. */
export async function insist<T>(work: () => Promise<T>): Promise<T> {
  for (const began = performance.now(); ; await pause(RETRY_PAUSE_MS)) {
    try {
      return await work();
    } catch (error) {
      const isOutage = isTransient(error) || hasCode(error, 'unknown-channel', 'rate-limited');
      if (!isOutage || performance.now() - began > GIVE_UP_MS) throw error;
    }
  }
}

/** For a change that is refused with `done` if an earlier try went through, and only its answer was lost. */
export async function insistUntil(done: ErrorCode, work: () => Promise<unknown>) {
  let tries = 0;
  await insist(() => {
    const isRepeat = tries++ > 0;
    return work().catch((error) => (isRepeat && hasCode(error, done)) || Promise.reject(error));
  });
}
