import { peakMegabytes } from '../harness/product.ts';
import {
  atMost,
  type Bench,
  both,
  type Measurement,
  ratioAtMost,
  type Row,
  type Target,
} from '../harness/row.ts';
import { writeCorpus } from './corpus.ts';
import { Queries } from './queries.ts';
import { ENGINE_NAMES, ENGINES, Rig } from './rig.ts';
import { secondsUntilFound } from './saved-file.ts';

const SIZES = [10_000, 100_000];
const QUICK_SIZES = [200, 2000];
const INDEXER_MEGABYTES = 600;
const FINDABLE_SECONDS = 5;
const BESIDE_SOLR: Target = {
  text: 'ratio ≤ 1.5, or 15 ms more',
  met: ({ ours, peer, ratio }) => ratio <= 1.5 || ours - peer <= 15,
};

/** One drive grows from size to size, and each engine indexes it from nothing. That takes minutes, so it is done once. */
export const searchScale: Row = {
  name: 'search-scale',
  async *measure(bench) {
    const rig = await Rig.start(bench.scratch);
    const growth = new Growth();
    let written = 0;
    for (const size of bench.quick ? QUICK_SIZES : SIZES) {
      writeCorpus(rig.folder, written, size);
      written = size;
      yield* measureSize(bench, rig, size, growth);
    }
  },
};

async function* measureSize(
  bench: Bench,
  rig: Rig,
  size: number,
  growth: Growth,
): AsyncGenerator<Measurement> {
  const queries = new Queries(rig, size);
  for (const engine of ENGINES) {
    const name = ENGINE_NAMES[engine];
    const what = `${documents(size)}, ${name}`;
    const { seconds, indexerPid, solr, stop } = await rig.index(engine, size);
    yield { work: `Indexing ${what}`, unit: 's', ...growth.of(`time with ${name}`, size, seconds) };

    const { ours, direct } = await queries.percentile95(bench, engine, solr?.address);
    yield {
      work: `Query on ${what}, 95th percentile`,
      unit: 'ms',
      ours,
      peer: direct && { name: 'Solr asked directly', values: direct },
      target: direct && BESIDE_SOLR,
    };
    yield {
      work: `A saved file is found among ${what}`,
      unit: 's',
      ours: await secondsUntilFound(bench, rig, engine),
      target: atMost(FINDABLE_SECONDS, 's'),
    };
    yield {
      work: `Memory of the indexer, ${what}`,
      unit: 'MB',
      ...growth.of(`memory with ${name}`, size, peakMegabytes(indexerPid), atMost(INDEXER_MEGABYTES, 'MB')),
    };
    if (solr) {
      const work = `Memory of Solr, ${documents(size)}`;
      yield { work, unit: 'MB', ...growth.of('memory of Solr', size, peakMegabytes(solr.pid)) };
    }
    await stop();
  }
}

/** Sets a figure beside the same one at the size before, since it must grow no faster than the work. */
class Growth {
  private readonly earlier = new Map<string, { size: number; value: number }>();

  of(
    figure: string,
    size: number,
    value: number,
    limit?: Target,
  ): Pick<Measurement, 'ours' | 'peer' | 'target'> {
    const before = this.earlier.get(figure);
    this.earlier.set(figure, { size, value });
    if (!before) return { ours: [value], target: limit };
    const inStep = ratioAtMost(size / before.size);
    const peer = { name: documents(before.size), values: [before.value] };
    return { ours: [value], peer, target: limit ? both(limit, inStep) : inStep };
  }
}

function documents(size: number): string {
  return `${size.toLocaleString('en')} documents`;
}
