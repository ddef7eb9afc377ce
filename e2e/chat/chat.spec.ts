import { writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Page } from '@playwright/test';
import { signInDevice } from '../support/accounts.ts';
import { expect, expectAccessible, PHONE, test } from '../support/browser.ts';
import { fillChat, NOW, shownTexts } from '../support/chat.ts';
import { addMember } from '../support/rooms.ts';

const MARKUP = '<img src=x onerror="throw 1"><b>bold</b>';

const composer = (page: Page) => page.getByRole('textbox', { name: 'Message' });
const message = (page: Page, text: string) =>
  page.getByRole('article').filter({ has: page.locator('.text', { hasText: text }) });

async function choose(page: Page, text: string, action: string) {
  await message(page, text).getByRole('button', { name: 'Message actions' }).click();
  await page.getByRole('menuitem', { name: action }).click();
}

test.use({ stackOptions: { roomName: MARKUP } });

test('two people chat, one of them on a phone', async ({ page, stack, signIn, newProfile }) => {
  writeFileSync(path.join(stack.folder, 'menu.txt'), 'Soup');
  const ben = await addMember(stack, 'ben');
  const phone = await newProfile(PHONE);
  await Promise.all([signIn(page, stack.owner), signIn(phone, ben)]);
  await page.getByRole('navigation').getByRole('link', { name: MARKUP }).click();
  await page.getByRole('link', { name: 'Chat' }).click();
  await expect(page.getByText('No messages yet')).toBeVisible();

  await test.step('Enter sends, Shift+Enter breaks the line, and markup is text', async () => {
    await composer(page).fill(MARKUP);
    await page.keyboard.press('Shift+Enter');
    await page.keyboard.type('See https://example.org/a.');
    await page.keyboard.press('Enter');
    await expect(page.getByRole('log').getByRole('link')).toHaveAttribute('href', 'https://example.org/a');
    await expect(phone.getByRole('link', { name: /1 unread/ })).toBeVisible();
    await phone.getByRole('button', { name: 'Open', exact: true }).click();
    await expect(phone.getByText('New messages')).toBeVisible();
    await expect(message(phone, 'bold').locator('.text')).toHaveText(`${MARKUP}\nSee https://example.org/a.`);
    await expect(phone.getByRole('link', { name: /unread/ })).toHaveCount(0);
  });

  await test.step('reply, edit and moderate', async () => {
    await choose(phone, 'bold', 'Reply');
    await composer(phone).fill('Looks odd');
    await phone.getByRole('button', { name: 'Send' }).tap();
    await expect(message(page, 'Looks odd')).toContainText('olivia: <img');
    await composer(page).press('ArrowUp');
    await composer(page).fill('Lunch?');
    await composer(page).press('Enter');
    await expect(message(phone, 'Lunch?')).toContainText('(edited)');
    await Promise.all([expectAccessible(page), expectAccessible(phone)]);
    await choose(page, 'Looks odd', 'Delete');
    await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click();
    await expect(phone.getByText('Message deleted by a moderator')).toBeVisible();
  });

  await test.step('a pasted file is uploaded and linked, and a draft outlasts a reload', async () => {
    await composer(page).fill('Half a thought');
    await expect(composer(page)).toHaveValue('Half a thought');
    await page.getByRole('link', { name: 'Files' }).click();
    await expect(page.getByText('menu.txt')).toBeVisible();
    await page.goBack();
    await page.reload();
    await expect(composer(page)).toHaveValue('Half a thought');
    await composer(page).evaluate((field) => {
      const clipboardData = new DataTransfer();
      clipboardData.items.add(new File(['Pasted text'], 'pasted.txt'));
      field.dispatchEvent(new ClipboardEvent('paste', { clipboardData, cancelable: true }));
    });
    await expect(page.getByText('Linked: pasted.txt')).toBeVisible();
    await composer(page).press('Enter');
    await phone.getByRole('link', { name: 'pasted.txt' }).click();
    await expect(phone.getByText('Pasted text')).toBeVisible();
  });

  await test.step('a dialogue, put in a group by keyboard and by dragging', async () => {
    await page.getByRole('button', { name: 'Add', exact: true }).click();
    await page.getByRole('menuitem', { name: 'Message someone' }).click();
    await page.getByLabel('Their username').fill('Ben');
    await page.keyboard.press('Enter');
    await expect(page.getByText('Not verified')).toBeVisible();
    await composer(page).fill('Just us');
    await composer(page).press('Enter');
    await expect
      .poll(() => shownTexts(ben.client, { kind: 'dialogue', id: stack.owner.id }))
      .toEqual(['Just us']);

    await page.getByRole('button', { name: 'Add', exact: true }).click();
    await page.getByRole('menuitem', { name: 'New group' }).click();
    await page.getByRole('dialog').getByLabel('Name').fill('Work');
    await page.keyboard.press('Enter');
    await expect(page.getByRole('button', { name: 'Work', exact: true })).toBeVisible();
    const sidebar = page.getByRole('navigation', { name: 'Workspace' });
    const work = page.getByRole('list', { name: 'Work', exact: true });
    await sidebar.getByRole('link', { name: 'ben' }).press('Alt+ArrowDown');
    await expect(work.getByRole('link', { name: 'ben' })).toBeFocused();
    await sidebar
      .getByRole('link', { name: MARKUP })
      .dragTo(work.getByRole('link'), { targetPosition: { x: 20, y: 3 } });
    await expect(work.getByRole('link')).toHaveText([MARKUP, 'ben']);
    const elsewhere = await signInDevice(stack.scratch, stack.relay, stack.owner);
    expect((await elsewhere.workspace.groups())[1].items).toEqual([
      `room/${stack.room}`,
      `dialogue/${ben.id}`,
    ]);
  });

  await test.step('offline, the chat reloads and a message waits', async () => {
    await stack.relay.stop();
    await page.reload();
    await expect(message(page, 'Just us')).toBeVisible();
    await composer(page).fill('From the train');
    await composer(page).press('Enter');
    await expect(page.getByText('Will be sent when you are back online')).toBeVisible();
    await stack.relay.start();
    await expect
      .poll(() => shownTexts(ben.client, { kind: 'dialogue', id: stack.owner.id }))
      .toEqual(['Just us', 'From the train']);
  });
});

test('a long chat opens at its end, pages back with a bounded page, and does not jump for a new message', async ({
  page,
  stack,
  signIn,
}) => {
  await fillChat(stack, 50_000, 600);
  await signIn(page, stack.owner);
  await page.goto(`${stack.relay.url}#/rooms/${stack.room}/chat`);
  await expect(message(page, 'Message 49999')).toBeInViewport();
  expect(await page.getByRole('article').count()).toBeLessThan(200);

  await expect(async () => {
    await page.getByRole('log').evaluate((log) => log.scrollBy(0, -1500));
    expect(await message(page, 'Message 49650').count()).toBe(1);
  }).toPass({ intervals: [100] });
  await message(page, 'Message 49650').scrollIntoViewIfNeeded();
  expect(await page.getByRole('article').count()).toBeLessThanOrEqual(240);

  await stack.owner.client.chat.send({ kind: 'room', id: stack.room }, { text: 'The newest' }, NOW);
  await expect(message(page, 'Message 49650')).toBeInViewport();
  await page.getByRole('button', { name: 'Jump to latest' }).click();
  await expect(message(page, 'The newest')).toBeInViewport();

  await page.goto(`${stack.relay.url}#/rooms/${stack.room}/chat?message=49600`);
  await expect(message(page, 'Message 49600')).toBeInViewport();
});
