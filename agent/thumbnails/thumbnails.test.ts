import path from 'node:path';
import { pino } from 'pino';
import sharp from 'sharp';
import { afterAll, expect, test } from 'vitest';
import { openDrive } from '../../e2e/drive/local-drive.ts';
import { writeTree } from '../../e2e/drive/tree.ts';
import { hasPublicData, publicData } from '../../e2e/support/public-data.ts';
import { Scratch } from '../../e2e/support/scratch.ts';
import { Children } from '../children/children.ts';
import { Thumbnails } from './thumbnails.ts';

const scratch = new Scratch();
const children = new Children(pino({ enabled: false }));
const thumbnails = new Thumbnails(children);
afterAll(() => Promise.all([thumbnails.stop(), children.stop(), scratch.dispose()]));

async function thumbnailOf(folder: string, name: string, size = 256, maker = thumbnails) {
  const file = await openDrive(scratch, folder).view.openFile(name);
  return maker.of(file, size).finally(() => file.close());
}

const svg = (content: string) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20">${content}</svg>`;
const images = path.join(publicData, 'images');

test('a rotated photo comes out upright, and without its metadata', async () => {
  const folder = scratch.folder();
  await sharp({ create: { width: 1200, height: 600, channels: 3, background: 'red' } })
    .withMetadata({ orientation: 6 })
    .toFile(path.join(folder, 'a.jpg'));
  const { width, height, format, exif } = await sharp(await thumbnailOf(folder, 'a.jpg')).metadata();
  expect([width, height, format, exif]).toEqual([128, 256, 'webp', undefined]);
});

test.runIf(hasPublicData)('every EXIF orientation gives the same picture', async () => {
  const pixels = async (orientation: number) =>
    sharp(await thumbnailOf(images, `Landscape_${orientation}.jpg`))
      .resize(8, 8, { fit: 'fill' })
      .greyscale()
      .raw()
      .toBuffer();
  const upright = await pixels(1);
  for (const orientation of [3, 6, 8]) {
    const differences = [...(await pixels(orientation))].map((value, at) => Math.abs(value - upright[at]!));
    expect(differences.reduce((a, b) => a + b) / differences.length).toBeLessThan(5);
  }
});

test.runIf(hasPublicData)('common formats are read, and HEIC is refused by name', async () => {
  for (const name of ['testGIF.gif', 'testPNG.png', 'testTIFF.tif', 'testWEBP.webp']) {
    expect((await sharp(await thumbnailOf(images, name, 128)).metadata()).width).toBeLessThanOrEqual(128);
  }
  await expect(thumbnailOf(images, 'testHEIF.heic')).rejects.toMatchObject({
    code: 'unsupported',
    message: expect.stringContaining('HEIC'),
  });
});

test('an SVG cannot draw other files of the computer', async () => {
  const red = path.join(scratch.folder(), 'red.png');
  await sharp({ create: { width: 40, height: 20, channels: 3, background: 'red' } }).toFile(red);
  const folder = writeTree(scratch.folder(), {
    'a.svg': svg(`<image href="file://${red}" width="40" height="20"/>`),
  });
  expect((await sharp(await thumbnailOf(folder, 'a.svg')).stats()).isOpaque).toBe(false);
});

test('what is no picture, or no size on offer, is refused', async () => {
  const folder = writeTree(scratch.folder(), { 'text.jpg': 'text', 'empty.png': '' });
  for (const name of ['text.jpg', 'empty.png']) {
    await expect(thumbnailOf(folder, name)).rejects.toMatchObject({ code: 'unsupported' });
  }
  await expect(thumbnailOf(folder, 'text.jpg', 99)).rejects.toMatchObject({ code: 'invalid-input' });
});

test('a picture that kills the child is refused, and the next one is served', async () => {
  const folder = writeTree(scratch.folder(), { 'fatal.svg': svg(''), 'fine.svg': svg('') });
  let starts = 0;
  const maker = new Thumbnails({
    supervise(spec) {
      const child = children.supervise(spec);
      if (++starts === 1) child.process!.kill('SIGKILL');
      return child;
    },
  });
  await expect(thumbnailOf(folder, 'fatal.svg', 256, maker)).rejects.toMatchObject({ code: 'unsupported' });
  expect((await sharp(await thumbnailOf(folder, 'fine.svg', 256, maker)).metadata()).width).toBe(40);
  await maker.stop();
});
