import type { Page } from '@playwright/test';
import { expect } from '../support/browser.ts';
import type { Stack } from '../support/stack.ts';

/** The file pages as a person sees them. */
export function filePage(page: Page, { relay, room }: Pick<Stack, 'relay' | 'room'>) {
  const list = page.getByRole('grid', { name: 'Files' });
  const link = (name: string) => page.getByRole('link', { name, exact: true });
  const row = (name: string) => list.getByRole('row').filter({ has: link(name) });
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const choose = (label: string) => page.getByRole('menuitem', { name: new RegExp(`^${label}$`) }).click();
  return {
    list,
    row,
    button,
    choose,
    names: list.locator('a.name'),
    selected: list.getByRole('row', { selected: true }).locator('a.name'),
    preview: page.locator('nano-preview'),
    open: (name: string) => list.locator(link(name)).click(),

    goTo(address: string) {
      return page.goto(`${relay.url}#/rooms/${room}/${address.split('/').map(encodeURIComponent).join('/')}`);
    },

    async act(name: string, label: string) {
      await button(`More actions for ${name}`).click();
      await choose(label);
    },

    /** Types into the dialog that asks for a name, over what it has preselected. */
    async answer(text: string) {
      await expect(page.getByRole('textbox', { name: 'Name' })).toBeFocused();
      await page.keyboard.insertText(text);
      await page.keyboard.press('Enter');
    },

    /** Drops files and folders from the disk, as a file manager does. */
    async drop(files: string[]) {
      const box = (await page.locator('nano-file-browser').boundingBox())!;
      const at = { x: box.x + box.width / 2, y: box.y + box.height - 120 };
      const devtools = await page.context().newCDPSession(page);
      for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
        await devtools.send('Input.dispatchDragEvent', {
          type,
          ...at,
          data: { items: [], files, dragOperationsMask: 1 },
        });
      }
      await devtools.detach();
    },
  };
}
