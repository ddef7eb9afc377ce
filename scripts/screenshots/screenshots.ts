import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { type Browser, type BrowserContextOptions, chromium, type Page } from '@playwright/test';
import sharp from 'sharp';
import { filePage } from '../../e2e/files/file-page.ts';
import { expect, PHONE, signInAt } from '../../e2e/support/browser.ts';
import { Scratch } from '../../e2e/support/scratch.ts';
import type { Stack } from '../../e2e/support/stack.ts';
import { findChromium } from '../setup/find-chromium.js';
import { startSampleTeam } from './sample-team.ts';

// Writes the README's pictures from the built app.

const IMAGES = path.resolve(import.meta.dirname, '../../docs/images');
const DESKTOP = { viewport: { width: 1220, height: 720 }, deviceScaleFactor: 1.5 };
const patiently = expect.configure({ timeout: 120_000 });

async function save(page: Page, name: string): Promise<void> {
  await page.mouse.move(0, 0);
  const file = path.join(IMAGES, `${name}.webp`);
  await sharp(await page.screenshot({ animations: 'disabled' }))
    .webp({ quality: 88, smartSubsample: true })
    .toFile(file);
  console.log(path.relative(process.cwd(), file));
}

async function openApp(browser: Browser, stack: Stack, options: BrowserContextOptions): Promise<Page> {
  const page = await browser.newPage({ locale: 'en-GB', ...options });
  await signInAt(page, stack.relay.url, stack.owner);
  return page;
}

async function showFolder(page: Page, stack: Stack, layout: 'list' | 'grid'): Promise<void> {
  const files = filePage(page, stack);
  await files.goTo('files');
  await files.list.waitFor();
  const switchLayout = files.button(`Show as a ${layout}`);
  if (await switchLayout.isVisible()) await switchLayout.click();
  await patiently(files.row('Site photos')).toContainText('kB');
  await patiently(files.row('Lighting study.jpg').locator('img.shown')).toBeVisible();
  await patiently(files.list.locator('img.loading')).toHaveCount(0);
}

async function takeAll(browser: Browser, stack: Stack): Promise<void> {
  const page = await openApp(browser, stack, DESKTOP);
  await showFolder(page, stack, 'grid');
  await save(page, 'files');

  await filePage(page, stack).goTo('chat');
  await patiently(page.getByRole('log')).toContainText('meeting notes');
  await patiently(page.getByRole('log').locator('img.shown')).toBeVisible();
  await save(page, 'chat');

  await patiently.poll(() => stack.agent.agent.search.status()).toMatchObject({ pending: 0 });
  await page.locator('nano-search-box input').fill('roof');
  await patiently(page.getByText('Planning permission.pdf')).toBeVisible();
  await save(page, 'search');

  await page.emulateMedia({ colorScheme: 'dark' });
  await showFolder(page, stack, 'list');
  await save(page, 'dark');

  const phone = await openApp(browser, stack, { ...PHONE, deviceScaleFactor: 2 });
  await showFolder(phone, stack, 'list');
  await save(phone, 'phone');
}

const scratch = new Scratch();
try {
  await mkdir(IMAGES, { recursive: true });
  const stack = await startSampleTeam(scratch);
  const browser = await chromium.launch({ executablePath: findChromium() });
  scratch.defer(() => browser.close());
  await takeAll(browser, stack);
} finally {
  await scratch.dispose();
}
