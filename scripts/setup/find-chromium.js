import { existsSync } from 'node:fs';
import path from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'];

/** @returns {string | undefined} The browser named by `NANO_CHROMIUM`, or else the first on `PATH`. */
export function findChromium() {
  if (process.env.NANO_CHROMIUM) return process.env.NANO_CHROMIUM;
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  return NAMES.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(existsSync);
}
