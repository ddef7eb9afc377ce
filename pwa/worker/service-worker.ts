import './platform/no-eval.ts';
import { sleep } from '../../common/async/sleep.ts';
import { type PageMessage, VIRTUAL_FOLDER } from '../bridge/messages.ts';
import { AppCache } from './app/app-cache.ts';
import type { AppManifest } from './app/app-manifest.ts';
import { SHARE_TARGET_PATH, ShareTarget } from './app/share-target.ts';
import { VirtualUrls } from './files/virtual-urls.ts';
import { Hosts } from './hosts.ts';
import { PageCalls } from './page-calls.ts';
import { APP_URL, send, worker } from './platform/global-scope.ts';
import { stayAlive } from './platform/stay-alive.ts';

declare const APP_MANIFEST: AppManifest;

/** The first screen gets the network first. */
const FILL_DELAY_MS = 1_000;

const instance = crypto.randomUUID();
const app = new AppCache(APP_MANIFEST);
const shareTarget = new ShareTarget();
const hosts = new Hosts({
  prepareForOffline: () => void app.fillCompletely().catch(() => undefined),
  takeShared: (id) => shareTarget.take(id),
});
const calls = new PageCalls(hosts);
const virtualUrls = new VirtualUrls(hosts);

// A first visit should not wait for files that it may never use. An update must work offline from its start.
worker.addEventListener('install', (event) => {
  if (worker.registration.active) event.waitUntil(app.fill());
});

worker.addEventListener('activate', (event) => {
  event.waitUntil(Promise.allSettled([worker.clients.claim(), app.dropOtherBuilds()]));
});

worker.addEventListener('fetch', (event) => {
  const response = respond(event);
  if (response) event.respondWith(response);
});

worker.addEventListener('message', (event) => {
  stayAlive(event, receive(event.source as Client, event.data as PageMessage));
});

function respond(event: FetchEvent): Promise<Response> | undefined {
  const { method, url } = event.request;
  if (!url.startsWith(APP_URL)) return undefined;
  const path = url.slice(APP_URL.length).replace(/[?#].*/s, '');
  if (path.startsWith(VIRTUAL_FOLDER)) return virtualUrls.respond(event, path.slice(VIRTUAL_FOLDER.length));
  if (method === 'POST' && path === SHARE_TARGET_PATH) return shareTarget.receive(event.request);
  return method === 'GET' ? app.respond(path) : undefined;
}

async function receive(page: Client, message: PageMessage): Promise<void> {
  switch (message.type) {
    case 'call':
      return calls.answer(page, message);
    case 'abort':
      return calls.abort(page, message.id);
    case 'claim':
      return worker.clients.claim();
    case 'SKIP_WAITING':
      return worker.skipWaiting();
    case 'ping':
      send(page, { type: 'pong', instance, lost: calls.unknown(page, message.open) });
      await hosts.get(message.scope); // A restarted worker connects again without waiting for a call.
      await sleep(FILL_DELAY_MS);
      return app.fill();
  }
}
