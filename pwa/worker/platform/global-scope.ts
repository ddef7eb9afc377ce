import { hasCode, NanoError, type PlainError, toPlainError } from '../../../common/errors.ts';
import type { WorkerMessage } from '../../bridge/messages.ts';

export const worker = self as unknown as ServiceWorkerGlobalScope;

/** The folder that the app is served from, which is also the relay's URL. It ends in a slash. */
export const APP_URL = worker.registration.scope;

/** Starts the name of every database and cache, since two relays can share an origin. */
export const STORAGE_PREFIX = `nano:${new URL(APP_URL).pathname}:`;

export function pages(): Promise<readonly Client[]> {
  return worker.clients.matchAll({ type: 'window' });
}

export function send(page: Client, message: WorkerMessage, ports: MessagePort[] = []): void {
  page.postMessage(message, ports);
}

/** A connection that drops under some work is no fault: pages show it, and the work is taken up again. */
export function report(error: unknown): void {
  if (!hasCode(error, 'relay-offline', 'device-offline')) console.error(error);
}

/** An error for a page to show. The details of an unexpected one go to the console. */
export function forPage(error: unknown): PlainError {
  if (!(error instanceof NanoError)) report(error);
  return toPlainError(error);
}
