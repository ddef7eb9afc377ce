import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import fsPromises from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { mock } from 'node:test';
import { detachDrive } from '../../common/agents/sharing.ts';
import { errno } from '../drive/local-drive.ts';
import { expect, expectAccessible, PHONE, test } from '../support/browser.ts';
import { writeFiles } from '../support/write-files.ts';
import { transfers, upload } from '../worker/support.ts';
import { filePage } from './file-page.ts';

const FILES = {
  'Archive/report.txt': 'old report',
  'file 10.txt': 'ten, the largest of them all',
  'file 2.txt': 'two',
  'report.txt': 'new report',
};

test.beforeEach(({ stack }) => {
  writeFiles(stack.folder, FILES);
  mkdirSync(path.join(stack.folder, 'Photos'));
});

test('by mouse: select, sort, move, copy, upload, undo and restore', async ({
  page,
  stack,
  signIn,
  scratch,
}) => {
  const files = filePage(page, stack);
  const onDisk = (name: string) => () => {
    const file = path.join(stack.folder, name);
    return existsSync(file) ? readFileSync(file, 'utf8') : undefined;
  };
  const undo = (message: string) => page.locator('.toast', { hasText: message }).getByText('Undo').click();
  await signIn(page, stack.owner);
  await files.goTo('files');
  await expect(files.names).toHaveText(['Archive', 'Photos', 'file 2.txt', 'file 10.txt', 'report.txt']);
  await expect(files.row('Archive')).toContainText('10 B');

  await test.step('a selection outlasts sorting and changes on the disk', async () => {
    await files.row('file 2.txt').click();
    await files.row('report.txt').click({ modifiers: ['Shift'] });
    await files.row('file 10.txt').click({ modifiers: ['ControlOrMeta'] });
    await files.button('Size').click();
    writeFiles(stack.folder, { 'added.txt': '' });
    await expect(files.names).toHaveText([
      'Photos',
      'Archive',
      'file 10.txt',
      'report.txt',
      'file 2.txt',
      'added.txt',
    ]);
    await expect(files.selected).toHaveText(['report.txt', 'file 2.txt']);
    await expect(page.getByRole('group', { name: 'Selection' })).toContainText('2 selected');
    await expectAccessible(page);
  });

  await test.step('dragging asks about a clash, and undo also brings back what was replaced', async () => {
    await files.row('report.txt').dragTo(files.row('Archive'));
    await expect(page.getByRole('heading', { name: '“report.txt” is already there' })).toBeVisible();
    await expectAccessible(page);
    await files.button('Replace').click();
    await expect.poll(onDisk('Archive/report.txt')).toBe('new report');
    await undo('Moved 2 items');
    await expect.poll(onDisk('Archive/report.txt')).toBe('old report');
    await expect.poll(onDisk('file 2.txt')).toBe('two');
    expect(onDisk('report.txt')()).toBe('new report');
  });

  await test.step('a copy goes into a folder made in the dialog', async () => {
    await files.row('file 10.txt').click({ button: 'right' });
    await files.choose('Copy');
    await files.button('New folder').click();
    await files.answer('Copies ');
    await expect(page.getByRole('heading', { name: 'Copies' })).toBeVisible();
    await expectAccessible(page);
    await files.button('Copy here').click();
    await expect.poll(onDisk('Copies/file 10.txt')).toBe(FILES['file 10.txt']);
  });

  await test.step('each uploaded name that is taken gets its own answer', async () => {
    const local = scratch.folder();
    writeFiles(local, { 'added.txt': 'replacement', 'file 2.txt': 'another two', 'report.txt': 'skipped' });
    await files.button('Upload').click();
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), files.choose('Upload files')]);
    await chooser.setFiles(readdirSync(local).map((name) => path.join(local, name)));
    for (const answer of ['Replace', 'Keep both', 'Skip']) await files.button(answer).click();
    await expect.poll(onDisk('added.txt')).toBe('replacement');
    await expect.poll(onDisk('file 2 (2).txt')).toBe('another two');
    expect([onDisk('file 2.txt')(), onDisk('report.txt')()]).toEqual(['two', 'new report']);
  });

  await test.step('a dropped folder is merged, or kept beside its namesake', async () => {
    const local = scratch.folder();
    writeFiles(local, { 'Copies/more.txt': 'more' });
    for (const answer of ['Merge', 'Keep both']) {
      await files.drop([path.join(local, 'Copies')]);
      await files.button(answer).click();
    }
    await expect.poll(onDisk('Copies/more.txt')).toBe('more');
    await expect.poll(onDisk('Copies (2)/more.txt')).toBe('more');
    expect(onDisk('Copies/file 10.txt')()).toBe(FILES['file 10.txt']);

    await files.open('Copies');
    await files.row('more.txt').dragTo(page.getByRole('link', { name: 'All files' }));
    await expect.poll(onDisk('more.txt')).toBe('more');
    await page.goBack();
  });

  await test.step('the trash restores, and asks before deleting for good', async () => {
    await files.act('Archive', 'Delete');
    await expect(files.row('Archive')).toBeHidden();
    await files.button('More actions for this folder').click();
    await files.choose('Trash');
    await expect(page.getByRole('listitem').filter({ hasText: 'Archive' })).toContainText('by olivia');
    await expectAccessible(page);
    await files.button('Restore Archive').click();
    await expect.poll(onDisk('Archive/report.txt')).toBe('old report');
    await files.button('Delete added.txt for good').click();
    await files.button('Delete for good').click();
    await expect(page.getByText('The trash is empty')).toBeVisible();
  });

  await test.step('an upload to a full disk says so, leaves the old file, and can be retried', async () => {
    await files.goTo('files');
    const local = scratch.folder();
    writeFiles(local, { 'report.txt': 'newest report' });
    const freeDisk = fillDiskFor('report.txt');
    scratch.defer(freeDisk);
    await upload(page, path.join(local, 'report.txt'));
    await files.button('Replace').click();
    await expect(transfers(page)).toContainText(/disk.* full/);
    expect(onDisk('report.txt')()).toBe('new report');
    freeDisk();
    await files.button('Retry report.txt').click();
    await expect.poll(onDisk('report.txt')).toBe('newest report');
    await files.button('Close transfers').click();
  });

  await test.step('the sorting is remembered, and each state says what is wrong', async () => {
    await files.goTo('files');
    await page.reload();
    await expect(page.getByRole('columnheader', { name: 'Size' })).toHaveAttribute('aria-sort', 'descending');
    symlinkSync('nowhere', path.join(stack.folder, 'dangling'));
    symlinkSync('circle', path.join(stack.folder, 'circle'));
    for (const name of ['circle', 'dangling'])
      await expect(files.list.getByRole('row', { name })).toContainText('Cannot be opened');
    await files.open('Photos');
    await expect(page.getByText('This folder is empty')).toBeVisible();
    rmSync(path.join(stack.folder, 'Photos'), { recursive: true });
    await expect(page.getByText('This folder is gone')).toBeVisible();
    const unplugged = path.join(scratch.folder(), 'unplugged');
    renameSync(stack.folder, unplugged);
    mkdirSync(stack.folder); // As an unmounted disk leaves its mount point.
    await files.goTo('files/Archive');
    await expect(page.getByText('The folder is out of reach')).toBeVisible();
    await expectAccessible(page);
    rmdirSync(stack.folder); // It fails if anything was written there.
    renameSync(unplugged, stack.folder);
    await expect(files.names).toHaveText(['report.txt']);
    await detachDrive(stack.owner.client, stack.agent, stack.room);
    await expect(page.getByRole('link', { name: 'Choose a folder' })).toBeVisible();
  });
});

test('by keyboard alone, and by touch at 360 px', async ({ page, stack, signIn, newProfile }) => {
  const exists = (name: string) => () => existsSync(path.join(stack.folder, name));

  await test.step('keyboard', async () => {
    const files = filePage(page, stack);
    const { keyboard } = page;
    await signIn(page, stack.owner);
    await files.goTo('files');
    await expect(files.list).toBeFocused();
    await keyboard.press('End');
    await keyboard.press('Shift+ArrowUp');
    await expect(files.selected).toHaveText(['file 10.txt', 'report.txt']);
    await keyboard.type('file 2');
    await expect(files.selected).toHaveText(['file 2.txt']);

    await keyboard.press('F2');
    await files.answer('report');
    await expect(page.getByRole('alert')).toContainText('report.txt');
    await page.getByRole('textbox', { name: 'Name' }).selectText();
    await files.answer('zebra.txt');
    await expect(files.selected).toHaveText(['zebra.txt']);
    await keyboard.press('Delete');
    await expect(page.getByText('Moved “zebra.txt” to the trash.')).toBeVisible();
    await expect(files.row('zebra.txt')).toBeHidden();
    await keyboard.press('ControlOrMeta+z');
    await expect(files.row('zebra.txt')).toBeVisible();

    await keyboard.press('End');
    await keyboard.press('Enter');
    await expect(files.preview).toContainText('two');
    await keyboard.press('ArrowLeft');
    await expect(files.preview).toContainText('new report');
    await keyboard.press('Escape');
    await expect(files.list).toBeFocused();
    await keyboard.press('Home');
    await keyboard.press('ControlOrMeta+x');
    await keyboard.press('ArrowDown');
    await keyboard.press('Enter');
    await expect(page.getByText('This folder is empty')).toBeVisible();
    await keyboard.press('ControlOrMeta+v');
    await expect(files.names).toHaveText(['Archive']);
    await keyboard.press('Alt+ArrowUp');
    await expect(files.row('Photos')).toBeVisible();

    await keyboard.press('Shift+F10');
    await expect(page.getByRole('menuitem', { name: 'Open' })).toBeFocused();
    await keyboard.press('Escape');
    await expect(files.list).toBeFocused();
    await keyboard.press('?');
    await expect(page.getByRole('heading', { name: 'Keyboard shortcuts' })).toBeVisible();
    await expectAccessible(page);
    await page.close();
  });

  await test.step('touch', async () => {
    const phone = await newProfile({ ...PHONE, colorScheme: 'dark' });
    const files = filePage(phone, stack);
    await signIn(phone, stack.owner);
    await files.goTo('files');

    const touch = await phone.context().newCDPSession(phone);
    await files.row('zebra.txt').waitFor();
    const { x, y } = (await files.row('zebra.txt').boundingBox())!;
    await touch.send('Input.dispatchTouchEvent', {
      type: 'touchStart',
      touchPoints: [{ x: x + 150, y: y + 20 }],
    });
    await expect(files.selected).toHaveText(['zebra.txt']);
    await touch.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    await files.row('report.txt').tap();
    await expect(files.selected).toHaveText(['report.txt', 'zebra.txt']);
    await expectAccessible(phone);
    await files.button('Move').tap();
    await files.button('Photos').tap();
    await files.button('Move here').tap();
    await expect.poll(exists('Photos/zebra.txt')).toBe(true);
    await expect(files.names).toHaveText(['Photos', 'file 10.txt']);

    await files.button('Add').tap();
    await files.choose('New folder');
    await files.answer('From the phone');
    await expect(files.row('From the phone')).toBeVisible();
    await files.button('Show as a grid').tap();
    await expectAccessible(phone);
    await files.row('file 10.txt').tap();
    await expect(files.preview).toContainText('the largest');
    const [saved] = await Promise.all([phone.waitForEvent('download'), files.button('Download').tap()]);
    expect(readFileSync(await saved.path(), 'utf8')).toBe(FILES['file 10.txt']);
    expect(await phone.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.viewport.width);
  });
});

/** The agent cannot put a file of this name in its place until the returned function is called. */
function fillDiskFor(name: string) {
  const { rename } = fsPromises;
  const full = mock.method(fsPromises, 'rename', (from: string, to: string) =>
    String(to).endsWith(name) ? Promise.reject(errno('ENOSPC')) : rename(from, to),
  );
  syncBuiltinESMExports();
  return () => {
    full.mock.restore();
    syncBuiltinESMExports();
  };
}
