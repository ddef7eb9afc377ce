import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import AxeBuilder from '@axe-core/playwright';
import {
  type BrowserContext,
  type BrowserContextOptions,
  test as base,
  expect,
  type Page,
} from '@playwright/test';
import { findChromium } from '../../scripts/setup/find-chromium.js';
import './remember-argon2id.ts';
import { Scratch } from './scratch.ts';
import { type Stack, type StackOptions, startStack } from './stack.ts';

export { expect };

export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

const AXE_FILE = createRequire(import.meta.resolve('@axe-core/playwright')).resolve('axe-core/axe.min.js');

interface ProfileOptions extends BrowserContextOptions {
  /** Keeps the profile in this folder, in the whole Chromium. Close its context and ask for it again to restart the browser. */
  folder?: string;
}

interface SignInOptions {
  /** On by default. */
  remember?: boolean;
  /** The relay, if it is not that of `stack`. */
  url?: string;
}

interface Fixtures {
  scratch: Scratch;
  /** Set it with `test.use`. */
  stackOptions: StackOptions;
  stack: Stack;
  /** Uncaught errors of all pages. The test fails unless it is empty at the end. */
  pageErrors: Error[];
  /** A page in a browser profile of its own: another device. */
  newProfile(options?: ProfileOptions): Promise<Page>;
  /** Signs in to the relay of `stack`, through the form. */
  signIn(page: Page, user: Credentials, options?: SignInOptions): Promise<void>;
}

type Credentials = { email: string; password: string };

export const test = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  scratch: async ({}, use) => {
    const scratch = new Scratch();
    await use(scratch);
    await scratch.dispose();
  },
  stackOptions: [{}, { option: true }],
  stack: async ({ scratch, stackOptions }, use) => use(await startStack(scratch, stackOptions)),
  // eslint-disable-next-line no-empty-pattern -- As above.
  pageErrors: async ({}, use) => {
    const errors: Error[] = [];
    await use(errors);
    expect(errors).toEqual([]);
  },
  context: async ({ context, pageErrors }, use) => use(watched(context, pageErrors)),
  newProfile: async ({ browser, launchOptions, pageErrors, scratch }, use) => {
    const wholeBrowser = { ...launchOptions, executablePath: findChromium() };
    await use(async ({ folder, ...options } = {}) => {
      const context = folder
        ? await browser.browserType().launchPersistentContext(folder, { ...wholeBrowser, ...options })
        : await browser.newContext(options);
      scratch.defer(() => context.close());
      return watched(context, pageErrors).pages()[0] ?? context.newPage();
    });
  },
  signIn: async ({ stack }, use) => {
    await use((page, user, options) => signInAt(page, options?.url ?? stack.relay.url, user, options));
  },
});

/** For tests that start a relay themselves. */
export async function signInAt(page: Page, url: string, user: Credentials, { remember = true } = {}) {
  await page.goto(`${url}#/sign-in`);
  await page.getByLabel('Email').fill(user.email);
  await page.getByLabel('Password', { exact: true }).fill(user.password);
  await page.getByLabel('Remember me').setChecked(remember);
  await page.getByRole('button', { name: 'Sign in', exact: true }).click();
  await expect(page).not.toHaveURL(/#\/sign-in/);
}

export async function expectAccessible(page: Page) {
  // The builder would send axe's megabyte twice for each check, so it gets an empty script in its place.
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(readFileSync(AXE_FILE, 'utf8'));
  // Legacy mode spares a second page for each check, and the app shows no frames.
  const axe = new AxeBuilder({ page, axeSource: ';' }).setLegacyMode();
  // Every rule runs, but the elements that pass are not described.
  const { violations } = await axe.options({ resultTypes: ['violations'] }).analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  const found = serious.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
  );
  expect(found).toEqual([]);
}

/** Does what a browser may do at any moment. */
export async function stopServiceWorkers(page: Page) {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('ServiceWorker.enable');
  await devtools.send('ServiceWorker.stopAllWorkers');
  await devtools.detach();
}

function watched(context: BrowserContext, errors: Error[]) {
  context.on('weberror', (event) => {
    // Browsers report this when a list measures its rows, and nothing is lost.
    if (!event.error().message.startsWith('ResizeObserver loop')) errors.push(event.error());
  });
  context.on('serviceworker', (worker) => {
    worker.on('console', (line) => {
      if (line.type() === 'error' && !/net::ERR_|^Failed to load resource/.test(line.text())) {
        console.error(`Service worker: ${line.text()}`);
      }
    });
  });
  return context;
}
