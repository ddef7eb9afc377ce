import path from 'node:path';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import { checkHash, hashOf, MIB, renew, writeRandomFile } from '../harness/files.ts';
import { signInClient, startProduct } from '../harness/product.ts';
import { inTurn, ratioAtLeast, type Row, seconds } from '../harness/row.ts';

export const secondReader: Row = {
  name: 'second-reader',
  async *measure(bench) {
    const { scratch, quick } = bench;
    const mebibytes = quick ? 4 : 16;
    const folder = scratch.folder();
    const file = path.join(folder, 'shared.bin');
    const hash = await writeRandomFile(file, mebibytes * MIB);
    const { url, room, agentLink } = await startProduct(scratch, { folder, agentLink: { megabits: 20 } });
    const [one, other] = [await signInClient(scratch, url), await signInClient(scratch, url)];

    const speed = async (client: PeerClient): Promise<number> => {
      const read = async (): Promise<void> =>
        checkHash('The download', await hashOf((await client.content.open(room, 'shared.bin')).read()), hash);
      return mebibytes / (await seconds(read));
    };
    const shares: number[] = [];
    const { first, second } = await inTurn(bench, {
      first: () => renew(file).then(() => speed(one)),
      second: async () => {
        const sent = (): number => agentLink?.up.bytes ?? NaN;
        const before = sent();
        const result = await speed(other);
        shares.push((100 * (sent() - before)) / (mebibytes * MIB));
        return result;
      },
    });
    const work = `Second reader of ${mebibytes} MiB, agent's uplink 20 Mbit/s`;
    yield {
      work,
      unit: 'MiB/s',
      ours: second,
      peer: { name: 'the first', values: first },
      target: ratioAtLeast(10),
    };
    const target = { text: 'under 1%', met: ({ ours }: { ours: number }) => ours < 1 };
    yield { work: 'Second reader, sent by the agent', unit: '% of the file', ours: shares, target };
  },
};
