import { Workbox } from 'workbox-window';
import { NanoError } from '../../common/errors.ts';
import type { PageMessage } from './messages.ts';

export const workbox = 'serviceWorker' in navigator ? new Workbox('./sw.js') : undefined;

/** Resolves once the service worker answers this page's requests. */
export async function takeControl(): Promise<void> {
  if (!isSecureContext) {
    throw new NanoError(
      'unsupported',
      'Browsers allow the encryption that Nano needs only over HTTPS, or on localhost. ' +
        'Open the https:// address of this relay, or ask its operator to set up TLS.',
    );
  }
  if (!workbox) throw noServiceWorkers();
  const registering = workbox.register({ immediate: true });
  if (navigator.serviceWorker.controller) {
    registering.catch(() => undefined); // Offline, the installed worker is all that is needed.
    return;
  }
  const registration = await registering.catch((cause: unknown) => Promise.reject(noServiceWorkers(cause)));
  await new Promise<void>((resolve, reject) => {
    if (navigator.serviceWorker.controller) return resolve();
    navigator.serviceWorker.addEventListener('controllerchange', () => resolve(), { once: true });
    // After a hard reload the worker is active, but has to be asked to take this page.
    if (registration?.active) return registration.active.postMessage({ type: 'claim' } satisfies PageMessage);
    workbox.addEventListener('redundant', () => {
      reject(
        new NanoError('relay-offline', 'Nano could not finish loading. Check the connection and reload.'),
      );
    });
  });
}

function noServiceWorkers(cause?: unknown): NanoError {
  return new NanoError(
    'unsupported',
    'This browser does not let Nano start its service worker. Leave private browsing, allow this site ' +
      'to store data, and check that its certificate is trusted.',
    { cause },
  );
}
