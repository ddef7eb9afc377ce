import { randomBytes } from 'node:crypto';
import { cpSync, existsSync } from 'node:fs';
import path from 'node:path';
import type { Page } from '@playwright/test';
import { expect, stopServiceWorkers } from '../support/browser.ts';
import { hasPublicData, publicData } from '../support/public-data.ts';
import { writeFiles } from '../support/write-files.ts';
import {
  entry,
  expectPicture,
  hashOf,
  hashOfFile,
  MIB,
  seek,
  startDownload,
  storedText,
  test,
  transfers,
  upload,
} from './support.ts';
import { noiseVideo } from './video.ts';

test('browse, view, download and upload, with the worker stopped in between and nothing readable stored', async ({
  page,
  stack,
  scratch,
  enter,
  line,
}) => {
  test.skip(!hasPublicData);
  cpSync(publicData, stack.folder, { recursive: true });
  await enter(page, { remember: false });

  await entry(page, 'images').click();
  await stopServiceWorkers(page);
  await entry(page, 'Landscape_1.jpg').click();
  await expectPicture(page, 'Landscape_1.jpg');
  // A hard reload leaves the page without its worker at first.
  const devtools = await page.context().newCDPSession(page);
  await Promise.all([page.waitForEvent('load'), devtools.send('Page.reload', { ignoreCache: true })]);
  await expectPicture(page, 'Landscape_1.jpg');

  await page.getByRole('button', { name: 'Close the preview' }).click();
  await page.getByRole('link', { name: 'All files' }).click();
  await entry(page, 'documents').click();
  await expect(entry(page, 'resume.html')).toBeVisible();
  await page.keyboard.type('testPDFV');
  await expect(entry(page, 'testPDFVarious.pdf')).toBeVisible();
  await stopServiceWorkers(page);
  const download = await startDownload(page, 'testPDFVarious.pdf');
  expect(download.suggestedFilename()).toBe('testPDFVarious.pdf');
  expect(hashOfFile(await download.path())).toBe(hashOfFile(publicData, 'documents/testPDFVarious.pdf'));
  await expect(transfers(page)).toContainText('1 download complete');

  const [local, content] = [scratch.folder(), randomBytes(5 * MIB + 1)];
  writeFiles(local, { '100% 🎂 done.bin': content });
  await stopServiceWorkers(page);
  await upload(page, path.join(local, '100% 🎂 done.bin'));
  await expect(transfers(page)).toContainText('2 transfers complete');
  expect(hashOfFile(stack.folder, 'documents/100% 🎂 done.bin')).toBe(hashOf(content));
  expect(existsSync(path.join(stack.folder, 'documents/100% 🎂 done (2).bin'))).toBe(false);

  expect(await storedText(page)).not.toMatch(/Landscape|testPDF|done\.bin|%PDF|JFIF|Studio/);
  expect(line.paths.filter((requested) => /_file|Landscape|testPDF/.test(requested))).toEqual([]);
});

test('a video seeks without being fetched whole, ranges are exact, and active files run nothing', async ({
  page,
  stack,
  enter,
  visit,
  line,
}) => {
  const film = await noiseVideo(400);
  const script = '<script>localStorage.ran = "yes"</script>';
  writeFiles(stack.folder, {
    'film.webm': film,
    'page.html': `<!doctype html><p>Hello</p>${script}`,
    'drawing.svg': `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">${script}</svg>`,
    'disguised.png': `<!doctype html>${script}`,
  });
  await enter(page);
  await visit(page, 'view/film.webm');
  await seek(page, 300);
  await stopServiceWorkers(page);
  await seek(page, 150);
  // The player reads ahead at each of the three places, by as much as it has time for.
  expect(line.contentBytes).toBeLessThan(0.75 * film.length);

  const url = (await page.locator('video').getAttribute('src'))!;
  const size = film.length;
  const spans = {
    'bytes=0-1': [0, 2],
    'bytes=262143-262144': [262143, 262145],
    'bytes=0-9000000': [0, 9000001],
    [`bytes=${size - 300_000}-`]: [size - 300_000, size],
    'bytes=-5': [size - 5, size],
  };
  // The second round comes from this device's copy.
  for (const [range, [start, end]] of [...Object.entries(spans), ...Object.entries(spans)]) {
    const contentRange = `bytes ${start}-${end! - 1}/${size}`;
    const hash = hashOf(film.subarray(start, end));
    expect(await fetchRange(page, url, range)).toEqual({ status: 206, contentRange, hash });
  }
  expect(await fetchRange(page, url, `bytes=${size}-`)).toMatchObject({
    status: 416,
    contentRange: `bytes */${size}`,
  });
  expect(await fetchRange(page, `${line.url}_file/unknown`, 'bytes=0-1')).toMatchObject({ status: 404 });

  // A reader in the middle of a file never gets bytes of a newer version.
  writeFiles(stack.folder, { 'film.webm': Buffer.alloc(size) });
  const late = await fetchRange(page, url, `bytes=${size - 3 * MIB}-${size - 2 * MIB}`).catch(
    () => undefined,
  );
  expect(late?.status).not.toBe(206);

  for (const name of ['page.html', 'drawing.svg', 'disguised.png']) {
    const answered = page.waitForResponse(
      (response) =>
        decodeURIComponent(response.headers()['content-disposition'] ?? '').endsWith(name) &&
        response.headers()['content-type'] !== 'image/webp',
    );
    await visit(page, `view/${name}`);
    const response = await answered;
    expect(response.headers()).toMatchObject({
      'content-security-policy': expect.stringMatching(/^sandbox allow-downloads;/),
      'x-content-type-options': 'nosniff',
    });
    const tab = await page.context().newPage();
    const opened = tab.goto(response.url());
    if (name.endsWith('.png')) expect((await opened)?.headers()['content-type']).toBe('image/png');
    else await expect(opened).rejects.toThrow('Download is starting');
    await tab.close();
  }
  expect(await page.evaluate(() => localStorage.ran)).toBeUndefined();
});

function fetchRange(page: Page, url: string, range: string) {
  return page.evaluate(
    async (request) => {
      const response = await fetch(request.url, { headers: { range: request.range } });
      const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', await response.arrayBuffer()));
      const hash = [...digest].map((byte) => byte.toString(16).padStart(2, '0')).join('');
      return { status: response.status, contentRange: response.headers.get('content-range'), hash };
    },
    { url, range },
  );
}
