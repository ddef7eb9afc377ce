import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Locator, Page } from '@playwright/test';
import { strFromU8, unzipSync } from 'fflate';
import iconv from 'iconv-lite';
import { expect, expectAccessible, test } from '../support/browser.ts';
import { hasPublicData, publicData } from '../support/public-data.ts';
import { addMember } from '../support/rooms.ts';
import { lacks } from '../support/tools.ts';
import { writeFiles } from '../support/write-files.ts';
import { filePage } from './file-page.ts';
import { docxOf, pdfOf } from './sample-documents.ts';

const naturalWidth = (image: Locator) => image.evaluate((element: HTMLImageElement) => element.naturalWidth);
const foundFiles = (page: Page) => page.getByRole('region', { name: 'Files' }).getByRole('listitem');

test('each kind of file has a preview, and none runs a script', async ({ page, context, stack, signIn }) => {
  test.skip(lacks('ffmpeg'));
  const script = `localStorage.setItem('ran', 'yes')`;
  const remote = `${stack.relay.url}remote.png`;
  writeFiles(stack.folder, {
    '1.pdf': pdfOf(...Array.from({ length: 30 }, (_, index) => [`Chapter ${index + 1}`])),
    '2.docx': docxOf('The roof needs mending.'),
    '3.md': `# Plan\n\n![near](5.svg) ![far](${remote}) [next](4.html) [bad](javascript:${script})
      \n<img src="x" onerror="${script}"><script>${script}</script><p style="background: url(${remote})">end</p>`,
    '4.html': `<script>${script}</script>`,
    '5.svg': `<svg xmlns="http://www.w3.org/2000/svg" width="40" height="30" onload="${script}"><script>${script}</script></svg>`,
    '7.bin': new Uint8Array(20_000),
    '8.pdf': 'not a PDF after all',
  });
  const video = ['-f', 'lavfi', '-i', 'testsrc=duration=20:size=64x48:rate=2', '-v', 'error'];
  execFileSync('ffmpeg', [...video, '-c:v', 'libvpx', path.join(stack.folder, '6.webm')]);
  const requested: string[] = [];
  context.on('request', (request) => requested.push(request.url()));
  const files = filePage(page, stack);
  const { preview } = files;
  const next = () => files.button('Next file').click();
  await signIn(page, stack.owner);
  await files.goTo('files');

  await files.open('1.pdf');
  await expect(preview.getByText('Chapter 1', { exact: true })).toBeVisible();
  await page.keyboard.press('End');
  await expect(preview.getByText('Chapter 30')).toBeVisible();
  await expect(preview).toContainText('Page 30 of 30');
  expect(await preview.locator('canvas').count()).toBeLessThan(6);
  await expectAccessible(page);

  await next();
  await expect(preview).toContainText('The roof needs mending.');

  await next();
  await expect(preview.getByRole('heading', { name: 'Plan' })).toBeVisible();
  await expect.poll(() => naturalWidth(preview.getByRole('img', { name: 'near' }))).toBe(40);
  await expect(preview.getByRole('link')).toHaveText(['far', 'next']);
  await expectAccessible(page);

  await preview.getByRole('link', { name: 'next' }).click();
  await expect(preview.locator('pre')).toHaveText(`<script>${script}</script>`);

  await next();
  const drawing = preview.getByRole('img', { name: '5.svg' });
  await expect.poll(() => naturalWidth(drawing)).toBe(40);
  const tab = await context.newPage();
  const opened = tab.goto((await drawing.getAttribute('src'))!);
  await expect(opened).rejects.toThrow(/Download is starting|ERR_ABORTED/);
  await tab.close();

  await next();
  const player = preview.locator('video');
  await expect(player).toHaveJSProperty('duration', 20);
  await player.evaluate((element: HTMLVideoElement) => (element.currentTime = 15));
  await expect(player).toHaveJSProperty('seeking', false);
  await expect(player).toHaveJSProperty('currentTime', 15);

  await next();
  await expect(preview).toContainText('Nano cannot show this kind of file.');
  await next();
  await page.reload();
  await expect(preview).toContainText('This PDF is damaged.');
  await expectAccessible(page);

  expect(await page.evaluate(() => localStorage.getItem('ran'))).toBeNull();
  expect(requested).not.toContain(remote);
});

test('the editor keeps encodings, and loses neither of two saves', async ({
  page,
  stack,
  signIn,
  newProfile,
}) => {
  const samples = [
    { name: 'chinese.txt', encoding: 'gbk', text: '会议纪要\r\n', added: '屋顶' },
    { name: 'marked.txt', encoding: 'utf-16le', text: '\ufeffZürich\r\n', added: '🎂' },
    { name: 'unmarked.txt', encoding: 'utf-16be', text: 'Привет, мир\n', added: 'ещё' },
    { name: 'western.txt', encoding: 'windows-1252', text: 'Grüße – 5 €\r\n', added: '“ça va”' },
  ];
  for (const { name, encoding, text } of samples)
    writeFiles(stack.folder, { [name]: iconv.encode(text, encoding) });
  const onDisk = (name: string) => readFileSync(path.join(stack.folder, name));
  const files = filePage(page, stack);
  const area = page.getByRole('textbox', { name: 'Text' });
  const append = async (text: string) => {
    await area.press('ControlOrMeta+End');
    await page.keyboard.insertText(text);
  };
  await signIn(page, stack.owner);

  for (const { name, encoding, text, added } of samples) {
    await files.goTo(`view/${name}`);
    await expect(files.preview.locator('pre')).toHaveText(text.trim());
    await files.button('Edit').click();
    await append(`${added}\n`);
    await area.press('ControlOrMeta+s');
    await expect(files.preview.getByText('Saved', { exact: true })).toBeVisible();
    expect(onDisk(name)).toEqual(iconv.encode(text + added + /\r?\n/.exec(text)![0], encoding));
  }

  await test.step('each is found, by a word inside Chinese too, however the query is typed', async () => {
    await expect.poll(() => stack.agent.agent.search.status()).toMatchObject({ files: 4, pending: 0 });
    const tab = await page.context().newPage();
    await filePage(tab, stack).goTo('files');
    const queries = {
      纪要: 'chinese',
      ｚｕｒｉｃｈ: 'marked',
      ПРИВЕТ: 'unmarked',
      '“Gru\u0308ße 5”': 'western',
    };
    for (const [query, name] of Object.entries(queries)) {
      await tab.getByRole('searchbox', { name: 'Search' }).fill(query);
      await expect(foundFiles(tab)).toHaveText([new RegExp(`\\b${name}\\.txt`)]);
    }
    await tab.close();
  });

  await test.step('a character that the encoding lacks is not lost', async () => {
    await append('屋顶');
    await files.button('Save').click();
    await files.button('Save as UTF-8').click();
    await expect.poll(() => onDisk('western.txt').toString()).toBe('\ufeffGrüße – 5 €\r\n“ça va”\r\n屋顶');
    await expect(files.preview.getByText('Saved', { exact: true })).toBeVisible();
  });

  await test.step('a corrected guess holds for the edit', async () => {
    writeFiles(stack.folder, { 'short.txt': iconv.encode('5 €', 'iso-8859-15') });
    await files.goTo('view/short.txt');
    await page.getByLabel('Text encoding').selectOption('iso-8859-15');
    await files.button('Edit').click();
    await append(' or 6 €');
    await files.button('Save').click();
    await expect(files.preview.getByText('Saved', { exact: true })).toBeVisible();
    expect(onDisk('short.txt')).toEqual(iconv.encode('5 € or 6 €', 'iso-8859-15'));
  });

  await test.step('two people save the same new file', async () => {
    await files.goTo('files');
    await files.button('New').click();
    await files.choose('New text file');
    await files.answer('plan');
    await area.fill('by olivia');
    await page.goBack();
    await files.button('Go on editing').click();
    await expect(area).toHaveValue('by olivia');
    await expectAccessible(page);

    const other = await newProfile();
    const theirs = filePage(other, stack);
    await signIn(other, await addMember(stack, 'marco', ['edit']));
    await theirs.goTo('view/plan.txt');
    await theirs.button('Edit').click();
    await other.getByRole('textbox', { name: 'Text' }).fill('by marco');
    await theirs.button('Save').click();
    await expect.poll(() => onDisk('plan.txt').toString()).toBe('by marco');

    await files.button('Save').click();
    await files.button('Go on with my version').click();
    const copy = readdirSync(stack.folder).find((name) => name.startsWith('plan (conflict'))!;
    await expect(files.preview.getByRole('heading', { name: copy })).toBeVisible();
    await expect(area).toHaveValue('by olivia');
    expect([onDisk('plan.txt').toString(), onDisk(copy).toString()]).toEqual(['by marco', 'by olivia']);
  });
});

test('any name is listed as text, opens its own content, and can be zipped, found and renamed', async ({
  page,
  stack,
  signIn,
}) => {
  const names = [
    '100% done.txt',
    'a+b;c#1?.txt',
    'notes.',
    '🎂.txt',
    '<b>x<b>.txt',
    '%2F',
    ' two  spaces ',
    'a\\b',
  ];
  names.push('\u00e9.txt', 'e\u0301.txt');
  const folder = 'R&D #1 ?%';
  for (const [index, name] of names.entries())
    writeFiles(stack.folder, { [`${folder}/${name}`]: `content ${index}` });
  const latin1Name = Buffer.concat([
    Buffer.from(`${stack.folder}/${folder}/`),
    Buffer.from('café.txt', 'latin1'),
  ]);
  const holdsAnyBytes = process.platform === 'linux';
  if (holdsAnyBytes) writeFileSync(latin1Name, `content ${names.push('caf\ufffd.txt') - 1}`);
  const files = filePage(page, stack);
  await signIn(page, stack.owner);
  await files.goTo('files');
  const [zip] = await Promise.all([page.waitForEvent('download'), files.act(folder, 'Download as ZIP')]);
  const zipped = Object.entries(unzipSync(readFileSync(await zip.path())));
  expect(new Map(zipped.map(([name, bytes]) => [name, strFromU8(bytes)]))).toEqual(
    new Map([
      [`${folder}/`, ''],
      ...names.map((name, index) => [`${folder}/${name}`, `content ${index}`] as const),
    ]),
  );
  await files.button('Close transfers').click();

  await expect
    .poll(() => stack.agent.agent.search.status())
    .toMatchObject({ files: names.length, pending: 0 });
  await page.getByRole('searchbox', { name: 'Search' }).fill('content');
  await expect(foundFiles(page)).toHaveCount(names.length);
  await foundFiles(page)
    .getByRole('link', { name: /^a\+b;c#1\?\.txt/ })
    .click();
  await expect(files.preview.locator('pre')).toHaveText('content 1');

  await files.goTo('files');
  await files.open(folder);
  await expect(files.names).toHaveCount(names.length);
  const shown = await files.names.allTextContents();
  expect(shown.toSorted()).toEqual(names.toSorted());

  await files.names.first().click();
  for (const name of shown) {
    await expect(files.preview.locator('pre')).toHaveText(`content ${names.indexOf(name)}`);
    await page.keyboard.press('ArrowRight');
  }
  await page.keyboard.press('Escape');

  for (const [index, name] of [names[1]!, names.at(-1)!].entries()) {
    await files.act(name, 'Rename');
    await files.answer(`renamed ${index}`);
    await expect(files.selected).toHaveText([`renamed ${index}.txt`]);
  }
  await files.act('notes.', 'Rename');
  await files.answer('x'.repeat(300));
  await expect(page.getByRole('alert')).toContainText('too long');
});

test('photos get upright thumbnails, and HEIC an icon and a download', async ({ page, stack, signIn }) => {
  test.skip(!hasPublicData, 'The public test files are absent.');
  cpSync(path.join(publicData, 'images'), stack.folder, { recursive: true });
  const files = filePage(page, stack);
  await signIn(page, stack.owner);
  await files.goTo('files');
  await files.button('Show as a grid').click();

  const sketchOf = async (name: string) => {
    const thumbnail = files.row(name).locator('img.shown');
    await thumbnail.waitFor();
    return thumbnail.evaluate((image: HTMLImageElement) => {
      const context = new OffscreenCanvas(6, 4).getContext('2d')!;
      context.imageSmoothingQuality = 'high';
      context.drawImage(image, 0, 0, 6, 4);
      return {
        isWide: image.naturalWidth > image.naturalHeight,
        pixels: [...context.getImageData(0, 0, 6, 4).data],
      };
    });
  };
  const upright = await sketchOf('Landscape_1.jpg');
  for (const orientation of [3, 6, 8]) {
    const { isWide, pixels } = await sketchOf(`Landscape_${orientation}.jpg`);
    const difference = pixels.reduce((sum, value, at) => sum + Math.abs(value - upright.pixels[at]!), 0);
    expect(isWide).toBe(true);
    expect(difference / pixels.length).toBeLessThan(6);
  }
  for (const name of ['testGIF.gif', 'testPNG.png', 'testTIFF.tif', 'testWEBP.webp']) await sketchOf(name);
  await expect(files.row('testHEIF.heic').locator('img')).toHaveCount(0);
  await expectAccessible(page);

  await files.open('testTIFF.tif');
  await expect.poll(() => naturalWidth(files.preview.getByRole('img', { name: 'testTIFF.tif' }))).toBe(100);
  await files.goTo('view/testHEIF.heic');
  await expect(files.preview).toContainText('This browser cannot show this picture.');
  const download = files.preview.getByRole('button', { name: 'Download' }).last();
  const [saved] = await Promise.all([page.waitForEvent('download'), download.click()]);
  expect(readFileSync(await saved.path())).toEqual(readFileSync(path.join(stack.folder, 'testHEIF.heic')));
});
