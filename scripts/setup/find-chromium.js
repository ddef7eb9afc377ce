import { findProgram } from './programs.js';

/** @returns {string | undefined} The browser named by `NANO_CHROMIUM`, or else the first on `PATH`. */
export function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'];
  return process.env.NANO_CHROMIUM || findProgram(...names);
}

/** @returns {string | undefined} Chromium without its windows and services, which needs far less of the processor. */
export function findHeadlessShell() {
  return process.env.NANO_CHROMIUM || findProgram('chromium-headless-shell', 'chrome-headless-shell');
}
