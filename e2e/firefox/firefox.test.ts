import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import puppeteer, { type ElementHandle, type Page } from 'puppeteer-core';
import { afterAll, expect, test } from 'vitest';
import sharp from 'sharp';
import { findProgram } from '../../scripts/setup/programs.js';
import { Scratch } from '../support/scratch.ts';
import { startStack } from '../support/stack.ts';
import { lacks } from '../support/tools.ts';
import { noiseVideo } from '../worker/video.ts';

// Playwright cannot drive Debian's Firefox. Puppeteer can, over WebDriver BiDi.

const scratch = new Scratch();
afterAll(() => scratch.dispose());

test.skipIf(lacks('firefox-esr'))(
  'Firefox signs in, browses, downloads, uploads and reads offline',
  { timeout: 400_000 },
  async () => {
    const stack = await startStack(scratch);
    const [profile, downloads, local] = [scratch.folder(), scratch.folder(), scratch.folder()];
    const [archive, scan] = [randomBytes(3_000_001), randomBytes(5_000_001)];
    writeFileSync(path.join(stack.folder, 'archive 🎂.bin'), archive);
    writeFileSync(path.join(stack.folder, 'film.webm'), await noiseVideo(30));
    writeFileSync(path.join(stack.folder, 'menu.txt'), 'leek soup');
    writeFileSync(path.join(local, 'scan.bin'), scan);
    const canvas = { width: 64, height: 48, channels: 3, background: 'teal' } as const;
    await sharp({ create: canvas }).toFile(path.join(stack.folder, 'photo.jpg'));
    const room = `${stack.relay.url}#/rooms/${stack.room}`;

    let page = await launch(profile, downloads);
    await page.goto(`${stack.relay.url}#/sign-in`);
    await (await find(page, 'input[name=email]')).type(stack.owner.email);
    await (await find(page, 'input[name=password]')).type(stack.owner.password);
    await (await find(page, 'input[name=remember]')).click();
    await (await find(page, 'button', 'Sign in')).click();
    await (await find(page, 'a', 'Studio')).click();
    await find(page, 'a', 'menu.txt');

    await (await find(page, 'button[aria-label^="More actions for archive"]')).click();
    await (await find(page, 'wa-dropdown-item', 'Download')).click();
    await find(page, 'h2', '1 download complete');
    await expect.poll(() => holds(path.join(downloads, 'archive 🎂.bin'), archive)).toBe(true);

    // Under automation Firefox cancels the system's file chooser at once, so it must not open.
    await page.evaluate(() => void (HTMLInputElement.prototype.click = () => undefined));
    await (await find(page, 'button', 'Upload')).click();
    await (await find(page, 'wa-dropdown-item', 'Upload files')).click();
    await ((await find(page, 'input[type=file]')) as ElementHandle<HTMLInputElement>).uploadFile(
      path.join(local, 'scan.bin'),
    );
    await find(page, 'a', 'scan.bin');
    expect(holds(path.join(stack.folder, 'scan.bin'), scan)).toBe(true);

    await (await find(page, 'button[aria-label="More actions for film.webm"]')).click();
    await (await find(page, 'wa-dropdown-item', 'Keep offline')).click();
    await expectPreviews(page, room);
    await go(page, `${stack.relay.url}#/settings/storage`);
    await find(page, 'p', 'Updated');
    await page.waitForFunction(() => caches.match('build.json'));

    await stack.agent.stop();
    await stack.relay.stop();
    await page.browser().close();
    page = await launch(profile, downloads);
    await page.goto(`${room}/files`);
    await find(page, 'strong', 'The relay is not answering.');
    await find(page, 'a', 'scan.bin');
    await expectPreviews(page, room);
  },
);

async function launch(profile: string, downloads: string) {
  const browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath: findProgram('firefox-esr'),
    userDataDir: profile,
    defaultViewport: { width: 1280, height: 800 },
    timeout: 120_000,
    extraPrefsFirefox: {
      'browser.download.folderList': 2,
      'browser.download.dir': downloads,
      'browser.download.alwaysOpenPanel': false,
    },
  });
  scratch.defer(() => browser.connected && browser.close());
  const page = (await browser.pages())[0]!;
  page.setDefaultTimeout(60_000);
  return page;
}

async function expectPreviews(page: Page, room: string) {
  await go(page, `${room}/view/photo.jpg`);
  await page.waitForFunction(
    (image) => (image as HTMLImageElement).naturalWidth === 64,
    {},
    await find(page, 'img[alt="photo.jpg"]'),
  );
  await go(page, `${room}/view/menu.txt`);
  await find(page, 'pre', 'leek soup');
  await go(page, `${room}/view/film.webm`);
  const video = (await find(page, 'video')) as ElementHandle<HTMLVideoElement>;
  await page.waitForFunction((player) => player.readyState > 0, {}, video);
  await video.evaluate((player) => void (player.currentTime = 25));
  await page.waitForFunction(
    (player) => !player.seeking && player.currentTime === 25 && !player.error,
    {},
    video,
  );
}

function go(page: Page, url: string) {
  return page.evaluate((target) => location.assign(target), url);
}

/** Waits for an element in any shadow root. */
async function find(page: Page, selector: string, text = '') {
  const found = await page.waitForFunction(
    (wanted, words) => {
      const roots: ParentNode[] = [document];
      for (const root of roots) {
        for (const element of root.querySelectorAll('*')) {
          const isShown = element.checkVisibility() || element.matches('[type=file]');
          if (element.matches(wanted) && isShown && element.textContent.includes(words)) return element;
          if (element.shadowRoot) roots.push(element.shadowRoot);
        }
      }
    },
    { polling: 200 },
    selector,
    text,
  );
  return found as ElementHandle<Element>;
}

function holds(file: string, content: Buffer) {
  return existsSync(file) && readFileSync(file).equals(content);
}
