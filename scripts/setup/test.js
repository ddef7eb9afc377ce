import { existsSync } from 'node:fs';
import { orExit, prepareCheckout } from './checkout.js';
import { findChromium } from './find-chromium.js';
import { findProgram, run } from './programs.js';

await orExit(async () => {
  await prepareCheckout();
  await Promise.all([obtainBrowser(), run(['npx', 'tsx', 'scripts/jars/fetch.ts'])]);
  await Promise.all([run(['npm', 'run', '-s', 'lint']), run(['npm', 'run', '-s', 'typecheck'])]);
  await run(['npm', 'run', '-s', 'test:unit']);
  await run(['npm', 'run', '-s', 'test:browser']);
});

async function obtainBrowser() {
  if (findChromium()) return;
  const { chromium } = await import('@playwright/test');
  if (existsSync(chromium.executablePath())) return;
  try {
    await run(['npx', 'playwright', 'install', 'chromium']);
  } catch (cause) {
    if (process.getuid?.() !== 0 || !findProgram('apt-get')) {
      throw new Error('The tests need Chromium. Install it, or name one in NANO_CHROMIUM.', { cause });
    }
    console.error("Playwright's browser cannot be downloaded. Installing the system's Chromium instead…");
    await run(['apt-get', 'update', '-qq']);
    await run(['apt-get', 'install', '-qqy', '--no-install-recommends', 'chromium']);
  }
}
