import { workbox } from '../bridge/registration.ts';
import { TRANSFERS_LOCK } from '../transfers/transfer-list.ts';
import { toast } from '../ui/toast.ts';

const CHECK_INTERVAL_MS = 60 * 60_000;

/** Offers a new version once it is installed. Call it once, as the page starts. */
export function watchForUpdates(): void {
  if (!workbox) return;
  workbox.addEventListener('waiting', () => {
    toast('A new version of Nano is ready.', { sticky: true, action: { label: 'Update', run: update } });
  });
  let controlled = navigator.serviceWorker.controller !== null;
  navigator.serviceWorker.addEventListener('controllerchange', () => {
    if (controlled) location.reload(); // This page's scripts belong to the worker that has just gone.
    controlled = true;
  });
  // An installed app can stay open for weeks without the navigation that makes a browser look.
  setInterval(() => void workbox?.update().catch(() => undefined), CHECK_INTERVAL_MS);
}

async function update(): Promise<void> {
  if (await anyTabTransfers()) toast('Nano will update when your transfers have finished.');
  // A transfer that begins during the wait queues for the lock behind this request, so look again.
  while (await anyTabTransfers()) await navigator.locks.request(TRANSFERS_LOCK, () => undefined);
  workbox?.messageSkipWaiting();
}

async function anyTabTransfers(): Promise<boolean> {
  const { held = [], pending = [] } = await navigator.locks.query();
  return [...held, ...pending].some(({ name, mode }) => name === TRANSFERS_LOCK && mode === 'shared');
}
