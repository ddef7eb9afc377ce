import { mkdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { sleep } from '../../../common/async/sleep.ts';
import { startBrowser } from '../harness/browser.ts';
import { checkHash, MIB, renew, writeRandomFile } from '../harness/files.ts';
import { type Link, startLink } from '../harness/link.ts';
import { tool } from '../harness/peers.ts';
import { indexed, startProduct } from '../harness/product.ts';
import { atMost, inTurn, type Row, seconds } from '../harness/row.ts';

/** So long that all other work fits into less than one, and the elapsed time counts round trips. */
const ROUND_TRIP_MS = 1000;
const CLIP_SECONDS = 4;

async function roundTrips(link: Link, work: () => Promise<unknown>): Promise<number> {
  link.shape.roundTripMs = ROUND_TRIP_MS;
  const time = await seconds(work);
  link.shape.roundTripMs = 0;
  return Math.floor((time * 1000) / ROUND_TRIP_MS);
}

/** A request that is still under way can take two round trips to bring its first byte. */
async function quiet({ down }: Link): Promise<void> {
  for (let before = -1; before !== down.bytes; await sleep(2.5 * ROUND_TRIP_MS)) before = down.bytes;
}

export const warmChannel: Row = {
  name: 'round-trips',
  async *measure(bench) {
    const { scratch, runs } = bench;
    const folder = scratch.folder();
    const hashes: string[] = [];
    for (let run = 0; run < runs; run++) {
      await mkdir(path.join(folder, `${run}`));
      hashes.push(await writeRandomFile(path.join(folder, `${run}`, 'small.bin'), 100_000));
    }
    const { port, room } = await startProduct(scratch, { folder });
    const link = await startLink(scratch, port);
    const app = await (await startBrowser(scratch)).signIn(link.url);
    await app.list(room, '');
    await quiet(link);
    const { listing, file } = await inTurn(bench, {
      listing: (run) => roundTrips(link, () => app.list(room, `${run}`)),
      file: (run) =>
        roundTrips(link, async () =>
          checkHash('small.bin', await app.hashOfFile(room, `${run}/small.bin`), hashes[run] ?? ''),
        ),
    });
    const common = { unit: 'round trips', target: atMost(1, 'round trip') };
    yield { ...common, work: 'Open a folder on a warm channel', ours: listing };
    yield { ...common, work: 'Open a file of 100 KB on a warm channel', ours: file };
  },
};

/** H.264 of noise at 8 Mbit/s with a key frame each second, repeated to the size. */
async function makeVideo(file: string, clip: string, bytes: number): Promise<void> {
  const source = `testsrc2=size=640x360:rate=25:duration=${CLIP_SECONDS},noise=alls=60:allf=t`;
  const encoding = [
    '-c:v',
    'libx264',
    '-preset',
    'ultrafast',
    '-g',
    '25',
    '-b:v',
    '8M',
    '-maxrate',
    '8M',
    '-bufsize',
    '4M',
  ];
  await tool('ffmpeg', [
    '-v',
    'error',
    '-f',
    'lavfi',
    '-i',
    source,
    ...encoding,
    '-pix_fmt',
    'yuv420p',
    clip,
  ]);
  const repeats = `${Math.ceil(bytes / (await stat(clip)).size)}`;
  await tool('ffmpeg', ['-v', 'error', '-stream_loop', repeats, '-i', clip, '-c', 'copy', file]);
}

export const videoSeek: Row = {
  name: 'video-seek',
  async *measure(bench) {
    const { scratch, quick, runs } = bench;
    const mebibytes = quick ? 256 : 2048;
    const folder = scratch.folder();
    const file = path.join(folder, 'film.mp4');
    await makeVideo(file, path.join(scratch.folder(), 'clip.mp4'), mebibytes * MIB);
    const product = await startProduct(scratch, { folder });
    const link = await startLink(scratch, product.port, { megabits: 100 });
    const app = await (await startBrowser(scratch)).signIn(link.url);
    await Promise.all([indexed(product), renew(file)]);
    const length = await app.openVideo(product.room, 'film.mp4');

    const fetched: number[] = [];
    const { trips } = await inTurn(bench, {
      trips: async (run) => {
        await quiet(link);
        const before = link.down.bytes;
        const count = await roundTrips(link, () =>
          app.seek(Math.floor((length * (run + 1)) / (runs + 1)) + 0.5),
        );
        fetched.push((link.down.bytes - before) / MIB);
        return count;
      },
    });
    const work = `Seek in a video of ${mebibytes} MiB`;
    yield { work, unit: 'round trips', ours: trips, target: atMost(2, 'round trips') };
    yield { work: `${work}, fetched until it shows`, unit: 'MiB', ours: fetched, target: atMost(4, 'MiB') };
  },
};
