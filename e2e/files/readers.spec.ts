import { execFileSync } from 'node:child_process';
import { expect, expectAccessible, test } from '../support/browser.ts';
import { addMember } from '../support/rooms.ts';
import { lacks } from '../support/tools.ts';
import { writeFiles } from '../support/write-files.ts';
import { filePage } from './file-page.ts';

test('readers and guests can look but not change, and offline copies are marked', async ({
  page,
  stack,
  signIn,
}) => {
  test.skip(lacks('unzip'));
  writeFiles(stack.folder, {
    'Plans/north.txt': 'north side',
    'Plans/south.txt': 'south side',
    'memo.txt': 'a memo',
  });
  const files = filePage(page, stack);
  const menuItems = page.getByRole('menuitem');
  const linkTo = async (kind: 'folder' | 'file', path: string) =>
    (await stack.owner.client.links.create(stack.room, { kind, path })).url;

  await test.step('a guest of a folder sees it as the top', async () => {
    await page.goto(await linkTo('folder', 'Plans'));
    await expect(files.names).toHaveText(['north.txt', 'south.txt']);
    await expect(files.button('Upload')).toBeHidden();
    const [zip] = await Promise.all([page.waitForEvent('download'), files.button('Download all').click()]);
    expect(zip.suggestedFilename()).toBe('Plans.zip');
    expect(execFileSync('unzip', ['-p', await zip.path(), '*south.txt']).toString()).toBe('south side');
    await files.open('north.txt');
    await page.reload();
    await expect(files.preview).toContainText('north side');
    await expect(files.button('Edit')).toBeHidden();
  });

  await test.step('a guest of a file gets its preview', async () => {
    await page.goto(await linkTo('file', 'memo.txt'));
    await expect(files.preview.getByRole('heading')).toHaveText('memo.txt');
    await expect(files.preview.locator('pre')).toHaveText('a memo');
    await expect(files.button('Close the preview')).toBeHidden();
    await expectAccessible(page);
  });

  await test.step('a member gets the editing commands with the role', async () => {
    const member = await addMember(stack, 'rita');
    await signIn(page, member);
    await files.goTo('files');
    await files.button('More actions for Plans').click();
    await expect(menuItems).toHaveText([/Open/, /Download as ZIP/, /Share/, /Keep offline/, /Details/]);
    await files.choose('Keep offline');
    await expect(files.row('Plans').getByRole('img', { name: 'Kept offline' })).toBeVisible();
    await stack.owner.client.rooms.changeRoles(stack.room, member.id, { add: ['edit'], drop: [] });
    await expect(files.button('Upload')).toBeVisible();
  });

  await test.step('with the computer away, what was kept still opens', async () => {
    await stack.agent.stop();
    await expect(page.getByText('Last updated just now')).toBeVisible();
    await expect(files.row('memo.txt').getByRole('img', { name: 'Not saved on this device' })).toBeVisible();
    await expect(files.row('Plans').getByRole('img', { name: 'Not saved on this device' })).toBeHidden();
    await expectAccessible(page);
    await files.open('Plans');
    await files.open('south.txt');
    await expect(files.preview).toContainText('south side');
    await files.goTo('view/memo.txt');
    await expect(files.preview).toContainText('Not available right now');

    writeFiles(stack.folder, { 'news.txt': '' });
    await stack.agent.start();
    await expect(files.preview).toContainText('a memo');
    await page.keyboard.press('Escape');
    await expect(files.names).toHaveText(['Plans', 'memo.txt', 'news.txt']);
    await expect(page.getByText('Last updated')).toBeHidden();
  });
});
