import path from 'node:path';
import { build } from 'esbuild';
import puppeteer, { type Page, TargetType } from 'puppeteer-core';
import { type Deferred, deferred } from '../../../common/async/deferred.ts';
import type { Scratch } from '../../../e2e/support/scratch.ts';
import { BUILD_RECORD } from '../../build/build-record.ts';
import { findChromium } from '../../setup/find-chromium.js';
import { ACCOUNT } from './product.ts';

type Script = typeof import('./page-script.ts');

const LONGEST_CALL_MS = 20 * 60_000;

/** The functions of `page-script.ts`, run in a page. */
export type Tab = Script & { page: Page };

export interface Browser {
  open(url: string): Promise<Tab>;
  load(tab: Tab, url: string): Promise<void>;
  /** An empty tab that shares no storage and no connection with the others. */
  newProfile(): Promise<Tab>;
  /** Loads a page of the app, and resolves when it shows `text`. */
  visit(tab: Tab, url: string, text: string): Promise<void>;
  stopWorkers(tab: Tab): Promise<void>;
  /** Signed in, with the app's bridge and service worker but without its screens. */
  signIn(relayUrl: string): Promise<Tab>;
  /** Resolves to the file that `begin` makes the browser save, once it is complete. */
  saved(begin: () => Promise<void>): Promise<string>;
}

/** Headless Chromium with a profile on disk. Its network is not instrumented, which would slow it severalfold. */
export async function startBrowser(scratch: Scratch): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error('This row needs Chromium, on PATH or in NANO_CHROMIUM.');
  const [userDataDir, downloadPath] = [scratch.folder(), scratch.folder()];
  const { outputFiles } = await build({
    entryPoints: [path.join(import.meta.dirname, 'page-script.ts')],
    bundle: true,
    globalName: 'bench',
    write: false,
  });
  const browser = await puppeteer.launch({
    executablePath,
    userDataDir,
    networkEnabled: false,
    targetFilter: (target) => target.type() !== TargetType.SERVICE_WORKER,
    protocolTimeout: LONGEST_CALL_MS,
    handleSIGINT: false,
    handleSIGTERM: false,
    args: ['--no-sandbox', '--disable-gpu', '--disable-quic'],
  });
  scratch.defer(() => browser.close());

  let saving: Deferred<string> = deferred();
  const devtools = await browser.target().createCDPSession();
  await devtools.send('Browser.setDownloadBehavior', {
    behavior: 'allowAndName',
    downloadPath,
    eventsEnabled: true,
  });
  devtools.on('Browser.downloadProgress', ({ guid, state }) => {
    if (state === 'completed') saving.resolve(path.join(downloadPath, guid));
    if (state === 'canceled') saving.reject(new Error('The browser gave up the download.'));
  });

  async function load({ page }: Pick<Tab, 'page'>, url: string): Promise<void> {
    await page.goto(url, { waitUntil: 'domcontentloaded' });
    await page.evaluate(`${outputFiles[0]?.text}; globalThis.bench = bench; undefined`);
  }

  async function open(url: string): Promise<Tab> {
    const page = await browser.newPage();
    await load({ page }, url);
    return tabOf(page);
  }

  return {
    open,
    load,
    newProfile: async () => tabOf(await (await browser.createBrowserContext()).newPage()),
    async visit(tab, url, text) {
      await tab.page.bringToFront();
      await load(tab, url);
      await tab.show(new URL(url).hash, text);
    },
    async stopWorkers({ page }) {
      const session = await page.createCDPSession();
      await session.send('ServiceWorker.enable');
      await session.send('ServiceWorker.stopAllWorkers');
      await session.detach();
    },
    async signIn(relayUrl) {
      const tab = await open(relayUrl + BUILD_RECORD);
      await tab.signIn(ACCOUNT.email, ACCOUNT.password);
      return tab;
    },
    async saved(begin) {
      saving = deferred();
      await begin();
      return saving.promise;
    },
  };
}

function tabOf(page: Page): Tab {
  const call = (name: string, ...args: unknown[]): Promise<unknown> =>
    page.evaluate(`bench.${name}(...${JSON.stringify(args)})`);
  // `then` must stay undefined, or the tab would be taken for a promise.
  const known = { page, then: undefined };
  return new Proxy(known as unknown as Tab, {
    get: (_, name: string) =>
      name in known ? known[name as keyof typeof known] : call.bind(undefined, name),
  });
}
