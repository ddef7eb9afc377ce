import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { orExit, prepareCheckout } from './checkout.js';
import { findChromium } from './find-chromium.js';
import { findProgram, run } from './programs.js';

/** The checks of the source take what time the tests leave. */
const IN_BACKGROUND = { priority: constants.priority.PRIORITY_BELOW_NORMAL };

await orExit(async () => {
  await prepareCheckout();
  const outcomes = await Promise.allSettled([
    run(['npm', 'run', '-s', 'check:code'], IN_BACKGROUND),
    run(['npm', 'run', '-s', 'check:format'], IN_BACKGROUND),
    runTests(),
  ]);
  const failures = outcomes.filter((outcome) => outcome.status === 'rejected');
  if (failures.length > 0) throw new Error(failures.map(({ reason }) => reason.message).join('\n'));
});

async function runTests() {
  await Promise.all([obtainBrowser(), run(['npx', 'tsx', 'scripts/jars/fetch.ts'])]);
  await run(['npm', 'run', '-s', 'test:unit']);
  await run(['npm', 'run', '-s', 'test:browser']);
}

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
