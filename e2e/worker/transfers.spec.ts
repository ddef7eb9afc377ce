import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import path from 'node:path';
import type { Page } from '@playwright/test';
import { strFromU8, unzipSync } from 'fflate';
import { expect, expectAccessible, stopServiceWorkers } from '../support/browser.ts';
import { writeFiles } from '../support/write-files.ts';
import { entry, hashOf, hashOfFile, MIB, startDownload, test, transfers, upload } from './support.ts';

test('a dropped folder of 500 files arrives whole, and comes back as a ZIP', async ({
  page,
  stack,
  scratch,
  enter,
}) => {
  const batch = path.join(scratch.folder(), 'Batch');
  const files = Object.fromEntries(
    Array.from({ length: 497 }, (_, index) => [`many/${index}.txt`, `file ${index}`]),
  );
  Object.assign(files, { 'a+b;c#1.txt': 'marks', 'deep/er/🎂.txt': 'cake', 'nothing.txt': '' });
  writeFiles(batch, files);
  mkdirSync(path.join(batch, 'empty'));
  utimesSync(path.join(batch, 'a+b;c#1.txt'), 1e9, 1e9);
  await enter(page);
  await expect(page.getByRole('button', { name: 'Upload', exact: true })).toBeVisible();

  await drop(page, batch);
  await expect(transfers(page)).toBeVisible();
  await expect(transfers(page)).toContainText('501 uploads complete', { timeout: 120_000 });
  const arrived = path.join(stack.folder, 'Batch');
  const tree = (folder: string) => readdirSync(folder, { recursive: true }).sort();
  expect(tree(arrived)).toEqual(tree(batch));
  expect(statSync(path.join(arrived, 'a+b;c#1.txt')).mtimeMs).toBe(1e12);
  await transfers(page).getByRole('button', { name: 'Close transfers' }).click();

  symlinkSync('nowhere', path.join(arrived, 'dangling'));
  const download = await startDownload(page, 'Batch');
  expect(download.suggestedFilename()).toBe('Batch.zip');
  const { 'Left out of this ZIP.txt': note, ...zipped } = unzipSync(readFileSync(await download.path()));
  const texts = Object.entries(zipped).map(([name, bytes]) => [name.replace('Batch/', ''), strFromU8(bytes)]);
  expect(Object.fromEntries(texts)).toEqual({
    ...files,
    '': '',
    'many/': '',
    'deep/': '',
    'deep/er/': '',
    'empty/': '',
  });
  expect(strFromU8(note!)).toMatch(/^Batch\/dangling: /);
  await expect(transfers(page)).toContainText('1 item left out');
});

test('transfers pause, cancel, outlast dropped connections, and hold back an update', async ({
  page,
  stack,
  scratch,
  enter,
  line,
  visit,
}) => {
  const [local, content] = [scratch.folder(), randomBytes(40 * MIB)];
  writeFiles(local, { 'big.bin': content, 'unwanted.bin': content.subarray(0, 3 * MIB) });
  const panel = transfers(page);
  const press = (name: string) => panel.getByRole('button', { name }).click();
  const stallDuring = async <T>(bytes: number, start: () => Promise<T>) => {
    line.stallAfter(bytes);
    const started = await start();
    await expect.poll(() => line.stalled).toBe(true);
    return started;
  };
  await enter(page);

  await test.step('an upload resumes after a pause, and in a new tab', async () => {
    await stallDuring(12 * MIB, () => upload(page, path.join(local, 'big.bin')));
    await press('Pause big.bin');
    await expect(panel).toContainText('1 upload paused');
    await expectAccessible(page);
    line.release();
    await stallDuring(20 * MIB, () => press('Resume big.bin'));
    const warning = page
      .waitForEvent('dialog')
      .then(async (dialog) => (await dialog.accept(), dialog.type()));
    await page.reload();
    expect(await warning).toBe('beforeunload');
    await stopServiceWorkers(page);
    line.release();
    expect(existsSync(path.join(stack.folder, 'big.bin'))).toBe(false);
    const before = line.contentBytes;
    await upload(page, path.join(local, 'big.bin'));
    await expect(panel).toContainText('1 upload complete');
    expect(line.contentBytes - before).toBeLessThan(content.length);
    expect(hashOfFile(stack.folder, 'big.bin')).toBe(hashOf(content));

    await stallDuring(1, () => upload(page, path.join(local, 'unwanted.bin')));
    await press('Cancel unwanted.bin');
    line.release();
    await press('Close transfers');
  });

  await test.step('a replacement leaves the old file whole until it has outlasted the agent and the relay', async () => {
    const replacement = content.subarray(0, 3 * MIB);
    writeFiles(stack.folder, { 'report.bin': '' });
    writeFiles(local, { 'report.bin': replacement });
    expect(statSync(await (await startDownload(page, 'report.bin')).path()).size).toBe(0);
    await press('Close transfers');
    await upload(page, path.join(local, 'report.bin'));
    await stallDuring(MIB, () => page.getByRole('button', { name: 'Replace', exact: true }).click());
    await stack.agent.stop();
    await stack.relay.stop();
    expect(statSync(path.join(stack.folder, 'report.bin')).size).toBe(0);
    line.release();
    await stack.relay.start();
    await stack.agent.start();
    await expect(panel).toContainText('1 upload complete');
    expect(hashOfFile(stack.folder, 'report.bin')).toBe(hashOf(replacement));
    await press('Close transfers');
  });

  await test.step('a download that dies with the worker says so, and its retry outlasts a cut', async () => {
    const cut = await stallDuring(4 * MIB, () => startDownload(page, 'big.bin'));
    await stopServiceWorkers(page);
    await expect(panel).toContainText('1 download failed');
    expect(await cut.failure()).not.toBeNull();
    line.release();

    const started = page.waitForEvent('download');
    await stallDuring(4 * MIB, () => press('Retry big.bin'));
    await press('Pause big.bin');
    line.cut();
    line.release();
    await press('Resume big.bin');
    expect(hashOfFile(await (await started).path())).toBe(hashOf(content));
    await press('Close transfers');
  });

  await test.step('a file that is rewritten during a pause fails, though its size and time are as before', async () => {
    const rewrite = (bytes: Uint8Array) => {
      writeFiles(stack.folder, { 'restless.bin': bytes });
      utimesSync(path.join(stack.folder, 'restless.bin'), 1e9, 1e9);
    };
    const [first, second] = [content.subarray(0, 20 * MIB), content.subarray(20 * MIB)];
    rewrite(first);
    const mixed = await stallDuring(2 * MIB, () => startDownload(page, 'restless.bin'));
    await press('Pause restless.bin');
    rewrite(second);
    line.release();
    await press('Resume restless.bin');
    await expect(panel).toContainText('changed while it was being read');
    expect(await mixed.failure()).not.toBeNull();

    // The device has kept the start of the first, which must not be taken for the start of the second.
    const started = page.waitForEvent('download');
    await press('Retry restless.bin');
    expect(hashOfFile(await (await started).path())).toBe(hashOf(second));
    await press('Close transfers');
  });

  await test.step('an update waits for the download of another tab', async () => {
    const download = await stallDuring(4 * MIB, () => startDownload(page, 'big.bin'));
    const other = await page.context().newPage();
    line.workerPreamble = '// The next version\n';
    await visit(other, 'files');
    await other.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
    await other.getByRole('button', { name: 'Update' }).click();
    await expect(other.getByText('Nano will update when your transfers have finished.')).toBeVisible();
    const reloads = Promise.all([page.waitForEvent('load'), other.waitForEvent('load')]);
    line.release();
    expect(hashOfFile(await download.path())).toBe(hashOf(content));
    await reloads;
    await expect(entry(other, 'big.bin')).toBeVisible();
    expect(await other.evaluate(async () => (await navigator.serviceWorker.ready).waiting)).toBeNull();
  });
  expect(existsSync(path.join(stack.folder, 'unwanted.bin'))).toBe(false);
});

test('the app can be installed, and takes files from the share sheet', async ({
  newProfile,
  scratch,
  stack,
  enter,
  line,
}) => {
  const page = await newProfile({ folder: scratch.folder() });
  await enter(page);
  const devtools = await page.context().newCDPSession(page);
  expect((await devtools.send('Page.getInstallabilityErrors')).installabilityErrors).toEqual([]);

  await page.evaluate(async () => {
    const { share_target: target } = await (await fetch('manifest.webmanifest')).json();
    const { action, method, enctype } = target;
    const form = Object.assign(document.createElement('form'), { action, method, enctype });
    const shared = new DataTransfer();
    shared.items.add(new File(['a receipt'], 'receipt.txt'));
    const field = { type: 'file', name: target.params.files[0].name, files: shared.files };
    form.append(Object.assign(document.createElement('input'), field));
    document.body.appendChild(form).submit();
  });
  await expect(page.getByRole('heading', { name: 'Save 1 file to a room' })).toBeVisible();
  await expectAccessible(page);
  await page.locator('nano-share-page').getByRole('button', { name: 'Studio' }).click();
  await page.getByRole('button', { name: 'Save here' }).click();
  await expect(entry(page, 'receipt.txt')).toBeVisible();
  expect(readFileSync(path.join(stack.folder, 'receipt.txt'), 'utf8')).toBe('a receipt');
  expect(line.paths.filter((requested) => requested.includes('share-target'))).toEqual([]);
});

/** A real drop from the desktop, which script cannot imitate for folders. */
async function drop(page: Page, folder: string) {
  const devtools = await page.context().newCDPSession(page);
  const data = { items: [], files: [folder], dragOperationsMask: 1 };
  const drag = (type: 'dragEnter' | 'dragOver' | 'drop') =>
    devtools.send('Input.dispatchDragEvent', { type, x: 700, y: 600, data });
  await drag('dragEnter');
  await drag('dragOver');
  await expect(page.getByText('Drop to upload')).toBeVisible();
  await drag('dragOver');
  await drag('drop');
}
