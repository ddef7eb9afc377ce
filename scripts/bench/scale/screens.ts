import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { APP_FOLDER } from '../../../relay/server/app-files.ts';
import { startBrowser } from '../harness/browser.ts';
import { indexed, startProduct } from '../harness/product.ts';
import { atMost, GROWTH, inTurn, ratioAtMost, type Row } from '../harness/row.ts';

const SMALL_FOLDER_ENTRIES = 100;
/** Text that only the libraries which must load on demand contain. */
const LAZY_LIBRARIES = {
  zxcvbn: 'crack_times_display',
  'pdf.js': 'GlobalWorkerOptions',
  Lunr: 'lunr.version',
};

export const largeFolder: Row = {
  name: 'large-folder',
  async *measure(bench) {
    const { scratch, quick } = bench;
    const large = quick ? 10_000 : 100_000;
    const entries: Record<string, number> = { small: SMALL_FOLDER_ENTRIES, between: 1 };
    // A folder is listed for the first time only once, so each run has its own.
    for (let run = 0; run < bench.runs; run++) {
      entries[`tenth${run}-`] = large / GROWTH;
      entries[`large${run}-`] = large;
    }
    const folder = scratch.folder();
    for (const [name, count] of Object.entries(entries)) {
      mkdirSync(path.join(folder, name));
      for (let index = 0; index < count; index++)
        writeFileSync(path.join(folder, name, `${name}${index}x`), '');
    }
    const product = await startProduct(scratch, { folder });
    const browser = await startBrowser(scratch);
    await (await browser.signIn(product.url)).page.close();
    const app = await browser.open(product.url);
    await indexed(product);

    const visit = (name: string): Promise<number> =>
      app.show(`#/rooms/${product.room}/files/${name}`, `${name}0x`);
    const time = async (name: string): Promise<number> => {
      await visit('between');
      await app.page.evaluate('new Promise((resolve) => setTimeout(resolve, 2000))');
      return visit(name);
    };
    await time('small');
    const first = await inTurn(bench, {
      tenth: (run) => time(`tenth${run}-`),
      large: (run) => time(`large${run}-`),
    });
    yield {
      work: `First rows of a folder of ${large} entries, the very first time`,
      unit: 'ms',
      ours: first.large,
      peer: { name: `${large / GROWTH} entries`, values: first.tenth },
      target: ratioAtMost(GROWTH),
    };
    const { values, ours } = await inTurn(bench, {
      values: () => time('small'),
      ours: (run) => time(`large${run}-`),
    });
    yield {
      work: `First rows of a folder of ${large} entries, listed before`,
      unit: 'ms',
      ours,
      peer: { name: `${SMALL_FOLDER_ENTRIES} entries`, values },
      target: ratioAtMost(3),
    };
  },
};

export const firstScreen: Row = {
  name: 'first-screen',
  async *measure({ scratch }) {
    const folder = scratch.folder();
    writeFileSync(path.join(folder, 'welcome'), '');
    const { url, room } = await startProduct(scratch, { folder });
    const browser = await startBrowser(scratch);
    const script = (name: string): Buffer => readFileSync(path.join(APP_FOLDER, name));
    const kilobytes = (names: string[]): number =>
      names.reduce((sum, name) => sum + gzipSync(script(name), { level: 9 }).length, 0) / 1000;

    const loadedFor = async (address: string, text: string): Promise<number> => {
      const tab = await browser.open(url + address);
      await tab.show(address, text);
      const names = await tab.loadedScripts();
      await tab.page.close();
      for (const [library, mark] of Object.entries(LAZY_LIBRARIES)) {
        if (names.some((name) => script(name).includes(mark)))
          throw new Error(`${address} loads ${library}.`);
      }
      return kilobytes(names);
    };
    const common = { unit: 'KB', target: atMost(150, 'KB') };
    const remark = `The service worker, which holds the peer client, is another ${Math.round(kilobytes(['sw.js']))} KB.`;
    yield {
      ...common,
      work: 'Script for the sign-in screen, gzip',
      ours: [await loadedFor('#/sign-in', 'Forgot your password?')],
      remark,
    };
    await (await browser.signIn(url)).page.close();
    yield {
      ...common,
      work: "Script for a room's files, gzip",
      ours: [await loadedFor(`#/rooms/${room}/files`, 'welcome')],
    };
  },
};
