import { hasCode } from '../errors.ts';
import { sleep } from './sleep.ts';

const FIRST_DELAY_MS = 200;
const LONGEST_DELAY_MS = 10_000;

export interface RetryOptions {
  signal?: AbortSignal;
  /** All tries, the first included. Unlimited by default. */
  attempts?: number;
  shouldRetry?: (error: unknown) => boolean;
  onRetry?: (error: unknown) => void;
  /** How long to wait after this many failures. */
  delay?: (failures: number) => number;
}

/** Whether waiting can cure the error. */
export function isTransient(error: unknown): boolean {
  return hasCode(error, 'device-offline', 'relay-offline', 'agent-offline', 'timeout', 'not-ready');
}

/** Whether a drive is away for now, so that a saved copy may stand in. */
export function isOutOfReach(error: unknown): boolean {
  return isTransient(error) || hasCode(error, 'drive-unreachable');
}

/** Jitter keeps peers from returning all at once after a relay restarts. */
export function backoffDelay(failures: number): number {
  return Math.min(LONGEST_DELAY_MS, FIRST_DELAY_MS * 2 ** failures) * (0.5 + Math.random() / 2);
}

export async function retry<T>(work: () => Promise<T>, options: RetryOptions = {}): Promise<T> {
  const { signal, attempts = Infinity, shouldRetry = isTransient, onRetry, delay = backoffDelay } = options;
  for (let failures = 0; ; failures++) {
    try {
      return await work();
    } catch (error) {
      if (failures + 1 >= attempts || !shouldRetry(error)) throw error;
      onRetry?.(error);
      await sleep(delay(failures), signal);
    }
  }
}
