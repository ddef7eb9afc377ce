import { mkdir, rm, stat, truncate, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { startCommand } from '../../../e2e/support/command.ts';
import { Scratch } from '../../../e2e/support/scratch.ts';
import { startBrowser } from '../harness/browser.ts';
import { checkFile, MIB, writeRandomFile } from '../harness/files.ts';
import { tool } from '../harness/peers.ts';
import { peakMegabytes, type Product, startProduct } from '../harness/product.ts';
import { atMost, both, GROWTH, ratioAtMost, type Row, seconds } from '../harness/row.ts';

const PARTS = ['relay', 'agent', 'client'] as const;
const MEMORY_LIMIT = atMost(250, 'MB');
const SAMPLE_MS = 50;

type Peaks = Record<(typeof PARTS)[number] | 'time', number>;

/** Runs the command. The peaks of relay and agent count from their start. */
async function peaksOf(
  scratch: Scratch,
  { home, relayPid, agentPid }: Product,
  ...args: string[]
): Promise<Peaks> {
  const { child, ended } = startCommand(scratch, home, args);
  const start = performance.now();
  let client = 0;
  const sampling = setInterval(() => (client = peakMegabytes(child.pid ?? 0) || client), SAMPLE_MS);
  const { code, stderr } = await ended.finally(() => clearInterval(sampling));
  if (code !== 0) throw new Error(`nano-share ${args.join(' ')} failed: ${stderr}`);
  const time = (performance.now() - start) / 1000;
  return { time, relay: peakMegabytes(relayPid), agent: peakMegabytes(agentPid), client };
}

export const memory: Row = {
  name: 'memory',
  async *measure({ scratch, quick, runs }) {
    const mebibytes = quick
      ? { small: 32, large: 320, upload: 128 }
      : { small: 512, large: 5120, upload: 2048 };
    const [folder, local] = [scratch.folder(), scratch.folder()];
    const hashes = {
      small: await writeRandomFile(path.join(folder, 'small'), mebibytes.small * MIB),
      large: await writeRandomFile(path.join(folder, 'large'), mebibytes.large * MIB),
      upload: await writeRandomFile(path.join(local, 'upload'), mebibytes.upload * MIB),
    };
    const peaks = { small: [] as Peaks[], large: [] as Peaks[], upload: [] as Peaks[] };
    for (let run = 0; run < runs; run++) {
      const fresh = new Scratch();
      scratch.defer(() => fresh.dispose());
      const product = await startProduct(fresh, { folder });
      for (const name of ['small', 'large', 'upload'] as const) {
        const [place, here] = [`${product.room}:${name}`, path.join(local, name)];
        const [args, copy] =
          name === 'upload' ? [['put', here, place], path.join(folder, name)] : [['get', place, here], here];
        peaks[name].push(await peaksOf(fresh, product, ...args));
        await checkFile(copy, hashes[name]);
        await rm(copy);
      }
      await fresh.dispose();
    }
    yield {
      work: `Terminal get of ${mebibytes.large} MiB`,
      unit: 's',
      ours: peaks.large.map(({ time }) => time),
      peer: { name: `${mebibytes.small} MiB`, values: peaks.small.map(({ time }) => time) },
      target: ratioAtMost(GROWTH),
    };
    for (const part of PARTS) {
      yield {
        work: `Memory of the ${part}, get of ${mebibytes.large} MiB`,
        unit: 'MB',
        ours: peaks.large.map((peak) => peak[part]),
        peer: { name: `${mebibytes.small} MiB`, values: peaks.small.map((peak) => peak[part]) },
        target: both(ratioAtMost(1.2), MEMORY_LIMIT),
      };
    }
    for (const part of PARTS) {
      const work = `Memory of the ${part}, then put of ${mebibytes.upload} MiB`;
      yield { work, unit: 'MB', ours: peaks.upload.map((peak) => peak[part]), target: MEMORY_LIMIT };
    }
  },
};

/** It is a check more than a measurement, so it runs once. */
export const largeZip: Row = {
  name: 'zip',
  async *measure({ scratch, quick }) {
    const mebibytes = quick ? 64 : 4200;
    const folder = scratch.folder();
    const inFolder = (name: string): string => path.join(folder, 'archive', name);
    await mkdir(inFolder(''));
    // One entry over 4 GiB, and one that begins beyond 4 GiB, each need ZIP64.
    await writeRandomFile(inFolder('a.bin'), MIB);
    await truncate(inFolder('a.bin'), mebibytes * MIB);
    await writeFile(inFolder('z.txt'), 'the last entry');
    const { url, room } = await startProduct(scratch, { folder });
    const browser = await startBrowser(scratch);
    const app = await browser.signIn(url);

    let zip = '';
    const time = await seconds(async () => (zip = await browser.saved(() => app.save(room, 'archive'))));
    await tool('unzip', ['-tq', zip]);
    const last = await tool('unzip', ['-p', zip, '*z.txt']);
    const whole = last === 'the last entry' && (await stat(zip)).size > mebibytes * MIB;
    if (!whole) throw new Error('The ZIP lacks a part of the folder.');
    const target = { text: 'unzip -t passes', met: () => whole };
    yield {
      work: `Browser download of a ZIP of ${mebibytes} MiB`,
      unit: 'MiB/s',
      ours: [mebibytes / time],
      target,
    };
  },
};
