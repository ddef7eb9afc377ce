import { rm } from 'node:fs/promises';
import path from 'node:path';
import type { Scratch } from '../../../e2e/support/scratch.ts';
import { type Browser, startBrowser, type Tab } from '../harness/browser.ts';
import { checkFile, MIB, renew, secondsWhenWarm, writeRandomFile } from '../harness/files.ts';
import { type Shape, startLink } from '../harness/link.ts';
import { startNginx } from '../harness/peers.ts';
import { indexed, type Product, startProduct } from '../harness/product.ts';
import { type Bench, inTurn, ratioAtLeast, type Row } from '../harness/row.ts';

const NAME = 'large.bin';

interface Setting {
  scratch: Scratch;
  mebibytes: number;
  folder: string;
  file: string;
  hash: string;
  product: Product;
  browser: Browser;
  app: Tab;
  nginx: Tab;
}

/** nginx and the agent serve the same folder to two tabs of one browser. */
async function prepare({ scratch, quick }: Bench, shape?: Shape): Promise<Setting> {
  const mebibytes = quick ? 40 : 256;
  const folder = scratch.folder();
  const file = path.join(folder, NAME);
  const hash = await writeRandomFile(file, mebibytes * MIB);
  const product = await startProduct(scratch, { folder });
  const urlOf = async (port: number): Promise<string> =>
    shape ? (await startLink(scratch, port, shape)).url : `http://127.0.0.1:${port}/`;
  const browser = await startBrowser(scratch);
  const nginx = await browser.open(await urlOf(await startNginx(scratch, folder)));
  const app = await browser.signIn(await urlOf(product.port));
  await app.list(product.room, '');
  await indexed(product);
  return { scratch, mebibytes, folder, file, hash, product, browser, app, nginx };
}

/** From the click until the browser has saved the file. */
function downloads({
  scratch,
  mebibytes,
  hash,
  product,
  browser,
  app,
  nginx,
}: Setting): Record<'ours' | 'theirs', () => Promise<number>> {
  const speed = async (tab: Tab, begin: () => Promise<void>): Promise<number> => {
    await tab.page.bringToFront();
    let saved = '';
    const time = await secondsWhenWarm(scratch, async () => (saved = await browser.saved(begin)));
    await checkFile(saved, hash);
    await rm(saved);
    return mebibytes / time;
  };
  return {
    ours: () => speed(app, () => app.save(product.room, NAME)),
    theirs: () => speed(nginx, () => nginx.saveUrl(NAME)),
  };
}

export const browserSlowLink: Row = {
  name: 'browser-slow-link',
  async *measure(bench) {
    const setting = await prepare(bench, { megabits: 100, roundTripMs: 50 });
    const speed = downloads(setting);
    const { values, ours } = await inTurn(bench, {
      values: () => renew(setting.file).then(speed.theirs),
      ours: speed.ours,
    });
    const work = `Browser download, ${setting.mebibytes} MiB, 100 Mbit/s, 50 ms round trip`;
    yield { work, unit: 'MiB/s', ours, peer: { name: 'nginx', values }, target: ratioAtLeast(0.9) };
  },
};

export const browserDownload: Row = {
  name: 'browser-download',
  async *measure(bench) {
    const setting = await prepare(bench);
    const { app, product, file, mebibytes } = setting;
    const speed = downloads(setting);
    const { values, uncached, relay, device } = await inTurn(bench, {
      values: () => renew(file).then(speed.theirs),
      uncached: speed.ours,
      relay: speed.ours,
      device: async () => {
        await app.keepOffline(product.room, NAME);
        return speed.ours().finally(() => app.forgetOffline(product.room, NAME));
      },
    });
    const common = { unit: 'MiB/s', peer: { name: 'nginx', values } };
    const work = `Browser download, ${mebibytes} MiB, loopback`;
    yield { ...common, work: `${work}, uncached`, ours: uncached, target: ratioAtLeast(0.2) };
    yield { ...common, work: `${work}, relay's cache`, ours: relay, target: ratioAtLeast(0.3) };
    yield { ...common, work: `${work}, device's cache`, ours: device, target: ratioAtLeast(0.6) };
  },
};

export const browserUpload: Row = {
  name: 'browser-upload',
  async *measure(bench) {
    const { scratch, mebibytes, folder, file, hash, product, app, nginx } = await prepare(bench);
    for (const tab of [app, nginx]) {
      await tab.addFileInput();
      await (await tab.page.$('input'))?.uploadFile(file);
    }
    const speed = async (tab: Tab, send: (name: string) => Promise<void>): Promise<number> => {
      const name = 'uploaded.bin';
      await tab.page.bringToFront();
      const time = await secondsWhenWarm(scratch, () => send(name));
      await checkFile(path.join(folder, name), hash);
      await rm(path.join(folder, name));
      return mebibytes / time;
    };
    const { values, ours } = await inTurn(bench, {
      values: () => speed(nginx, (name) => nginx.put(name)),
      ours: () => speed(app, (name) => app.upload(product.room, name)),
    });
    const remark = 'Nano syncs the file to disk before it answers, and nginx does not.';
    const peer = { name: 'PUT to nginx', values };
    yield {
      work: `Browser upload, ${mebibytes} MiB`,
      unit: 'MiB/s',
      ours,
      peer,
      target: ratioAtLeast(0.2),
      remark,
    };
  },
};
