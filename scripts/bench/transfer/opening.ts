import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import sharp from 'sharp';
import { sleep } from '../../../common/async/sleep.ts';
import { BUILD_RECORD } from '../../build/build-record.ts';
import { startBrowser } from '../harness/browser.ts';
import { writeRandomFile } from '../harness/files.ts';
import { startLink } from '../harness/link.ts';
import { indexed, nano, startProduct } from '../harness/product.ts';
import { inTurn, type Row, seconds } from '../harness/row.ts';

const ROUND_TRIP_MS = 300;
const PHOTOS = 24;
/** Long enough for the app to store its own files, and for its connections to fall idle. */
const SETTLE_MS = 3000;

async function writePhotos(folder: string): Promise<void> {
  await mkdir(folder);
  for (let index = 0; index < PHOTOS; index++) {
    const create = {
      width: 1200,
      height: 800,
      channels: 3,
      background: `hsl(${index * 15}, 60%, 50%)`,
    } as const;
    await sharp({ create }).toFile(path.join(folder, `${index}.jpg`));
  }
}

/** What a slow line adds to the first things that people do. Each try has a folder that the device has not seen. */
export const opening: Row = {
  name: 'opening',
  async *measure(bench) {
    const { scratch, runs } = bench;
    const folder = scratch.folder();
    const names = Array.from({ length: 6 * runs }, (_, index) => `folder${index}`);
    for (const name of names) {
      await writePhotos(path.join(folder, name));
      await writeRandomFile(path.join(folder, name, `0 in ${name}`), 100);
    }
    const product = await startProduct(scratch, { folder });
    const { room } = product;
    const link = await startLink(scratch, product.port);
    const browser = await startBrowser(scratch);
    await (await browser.signIn(link.url)).page.close();
    const app = await browser.open(link.url);
    await Promise.all([indexed(product), sleep(SETTLE_MS)]);

    const works: Record<string, (name: string) => Promise<() => Promise<unknown>>> = {
      'Start the installed app, and see a folder': async (name) => {
        await app.page.goto('about:blank');
        await browser.stopWorkers(app);
        return () => browser.visit(app, `${link.url}#/rooms/${room}/files/${name}`, `0 in ${name}`);
      },
      [`See ${PHOTOS} thumbnails`]: async (name) => {
        const photos = Array.from({ length: PHOTOS }, (_, index) => `${name}/${index}.jpg`);
        await browser.load(app, link.url + BUILD_RECORD);
        await app.list(room, name);
        return () => app.loadThumbnails(room, photos);
      },
      "Follow a guest's link in a new browser, and see its folder": async (name) => {
        const { hash } = new URL(await nano(product.home, 'link', `${room}:${name}`));
        const guest = await browser.newProfile();
        return () => browser.visit(guest, link.url + hash, `0 in ${name}`);
      },
    };
    for (const [work, prepare] of Object.entries(works)) {
      const timeWith = async (roundTripMs: number): Promise<number> => {
        const run = await prepare(names.pop() ?? '');
        link.shape.roundTripMs = roundTripMs;
        const time = await seconds(run);
        link.shape.roundTripMs = 0;
        await sleep(SETTLE_MS);
        return time;
      };
      const { near, far } = await inTurn(bench, {
        near: () => timeWith(0),
        far: () => timeWith(ROUND_TRIP_MS),
      });
      const ours = far.map((time, run) => ((time - (near[run] ?? NaN)) * 1000) / ROUND_TRIP_MS);
      const remark = `With no delay it took ${Math.min(...near).toFixed(2)} s at best.`;
      yield { work, unit: 'round trips', ours, remark };
    }
  },
};
