import { mkdir, rm } from 'node:fs/promises';
import path from 'node:path';
import { checkFile, MIB, renew, secondsWhenWarm, writeRandomFile } from '../harness/files.ts';
import { startLink } from '../harness/link.ts';
import { rcloneCrypt, startRcloneServer } from '../harness/peers.ts';
import { indexed, nano, signInTerminal, startProduct } from '../harness/product.ts';
import { inTurn, ratioAtLeast, type Row, seconds } from '../harness/row.ts';

const SMALL_FILE_BYTES = 4096;

/** Files a second. */
type Speeds = Record<'get' | 'put', number>;

export const terminalGet: Row = {
  name: 'terminal-get',
  async *measure(bench) {
    const { scratch, quick } = bench;
    const mebibytes = quick ? 32 : 256;
    const [folder, store, copy] = [
      scratch.folder(),
      scratch.folder(),
      path.join(scratch.folder(), 'copy.bin'),
    ];
    const file = path.join(folder, 'large.bin');
    const hash = await writeRandomFile(file, mebibytes * MIB);
    await (
      await rcloneCrypt(store)
    )('copyto', file, 'secret:large.bin');
    const port = await startRcloneServer(scratch, 'http', store);
    const rclone = await rcloneCrypt({ type: 'http', url: `http://127.0.0.1:${port}/` });
    const product = await startProduct(scratch, { folder });
    await indexed(product);

    const speed = async (download: () => Promise<unknown>): Promise<number> => {
      const time = await secondsWhenWarm(scratch, download);
      await checkFile(copy, hash);
      await rm(copy);
      return mebibytes / time;
    };
    const get = (): Promise<number> =>
      speed(() => nano(product.home, 'get', `${product.room}:large.bin`, copy));
    const { values, uncached, cached } = await inTurn(bench, {
      values: () => renew(file).then(() => speed(() => rclone('copyto', 'secret:large.bin', copy))),
      uncached: get,
      cached: get,
    });
    const common = { unit: 'MiB/s', peer: { name: 'rclone crypt', values } };
    const work = `Terminal get, ${mebibytes} MiB`;
    yield { ...common, work: `${work}, uncached`, ours: uncached, target: ratioAtLeast(0.5) };
    yield { ...common, work: `${work}, relay's cache`, ours: cached, target: ratioAtLeast(0.75) };
  },
};

export const terminalSmallFiles: Row = {
  name: 'terminal-small-files',
  async *measure(bench) {
    const { scratch, quick } = bench;
    const count = quick ? 200 : 2000;
    const [folder, local] = [scratch.folder(), scratch.folder()];
    const source = path.join(local, 'source');
    const hashes = new Map<string, string>();
    await mkdir(source);
    for (let index = 0; index < count; index++) {
      hashes.set(`${index}.bin`, await writeRandomFile(path.join(source, `${index}.bin`), SMALL_FILE_BYTES));
    }
    const shape = { roundTripMs: 50 };
    const product = await startProduct(scratch, { folder });
    const home = await signInTerminal(scratch, (await startLink(scratch, product.port, shape)).url);

    // Getting back what was put checks both directions.
    const thereAndBack = async (
      put: () => Promise<unknown>,
      get: (copy: string) => Promise<unknown>,
      between?: () => Promise<void>,
    ): Promise<Speeds> => {
      const copy = path.join(scratch.folder(), 'copy');
      const putTime = await seconds(put);
      await between?.();
      const getTime = await seconds(() => get(copy));
      for (const [name, hash] of hashes) await checkFile(path.join(copy, name), hash);
      return { put: count / putTime, get: count / getTime };
    };
    // rclone spends minutes waiting for the line, so its runs go side by side, each with its own server and line.
    const theirs = await Promise.all(
      Array.from({ length: bench.runs }, async () => {
        const { url } = await startLink(
          scratch,
          await startRcloneServer(scratch, 'webdav', scratch.folder()),
          shape,
        );
        const rclone = await rcloneCrypt({ type: 'webdav', url });
        return thereAndBack(
          () => rclone('copy', source, 'secret:files'),
          (copy) => rclone('copy', 'secret:files', copy),
        );
      }),
    );
    const ours: Speeds[] = [];
    for (let run = 0; run < bench.runs; run++) {
      const place = `${product.room}:${run}`;
      ours.push(
        await thereAndBack(
          () => nano(home, 'put', source, place),
          (copy) => nano(home, 'get', place, copy),
          () => indexed(product),
        ),
      );
    }
    const common = { unit: 'files/s', target: ratioAtLeast(3) };
    const work = `${count} files of 4 KiB, 50 ms round trip`;
    for (const verb of ['get', 'put'] as const) {
      const peer = { name: 'rclone crypt, WebDAV', values: theirs.map((speeds) => speeds[verb]) };
      yield { ...common, work: `Terminal ${verb}, ${work}`, ours: ours.map((speeds) => speeds[verb]), peer };
    }
  },
};
