import { driveIdOf } from '../../../agent/drive/drive.ts';
import { compileRequest } from '../../../agent/search/solr/compile.ts';
import { type SolrAddress, SolrHttp } from '../../../agent/search/solr/solr-http.ts';
import { scopeLabel } from '../../../common/search/documents.ts';
import { parseQuery } from '../../../common/search/query/parser.ts';
import { planQuery, withoutFolders } from '../../../common/search/query/plan.ts';
import { DEFAULT_HITS } from '../../../common/search/results.ts';
import { peakMegabytes } from '../harness/product.ts';
import {
  atMost,
  type Bench,
  inTurn,
  type Measurement,
  type Row,
  seconds,
  type Target,
} from '../harness/row.ts';
import { queriesFor, writeCorpus } from './corpus.ts';
import { Rig } from './rig.ts';

const QUERIES = 210;
const INDEXER_MEGABYTES = 600;
const REPORTED: Target = { text: 'reported', met: () => true };
const BESIDE_SOLR: Target = {
  text: 'ratio ≤ 1.5, or 15 ms more',
  met: ({ ours, peer, ratio }) => ratio <= 1.5 || ours - peer <= 15,
};

/** Resolves to how many files match. */
type Ask = (query: string) => Promise<number>;

/** Indexing takes minutes, so it is measured once. */
export const searchScale: Row[] = [10_000, 100_000].map((size) => ({
  name: `search-${size / 1000}k`,
  measure: (bench) => measureSize(bench, bench.quick ? size / 50 : size),
}));

async function* measureSize(bench: Bench, size: number): AsyncGenerator<Measurement> {
  const rig = await Rig.start(bench.scratch);
  writeCorpus(rig.folder, size);
  const queries = queriesFor(size, QUERIES);
  const totals = new Map<string, number>();
  const slowest = (ask: Ask) => (): Promise<number> => percentile95(queries, ask, totals);
  for (const engine of ['solr', 'lunr'] as const) {
    const what = `${size.toLocaleString('en')} documents, ${engine === 'solr' ? 'Solr' : 'Lunr'}`;
    const indexed = await rig.index(engine, size);
    yield { work: `Indexing ${what}`, unit: 'files/s', ours: [size / indexed.seconds], target: REPORTED };

    const throughNano = slowest(async (query) => {
      const { total, sources } = await rig.client.search.query({ query, room: rig.product.room });
      if (sources[0]?.engine !== engine) throw new Error(`${engine} did not answer.`);
      return total;
    });
    const line = { work: `Query on ${what}, 95th percentile`, unit: 'ms' };
    await throughNano(); // Warms both up.
    if (indexed.solr) {
      const { ours, direct } = await inTurn(bench, {
        ours: throughNano,
        direct: slowest(askSolr(bench, rig, indexed.solr.address)),
      });
      yield { ...line, ours, peer: { name: 'Solr asked directly', values: direct }, target: BESIDE_SOLR };
      yield {
        work: `Memory of Solr, ${what}`,
        unit: 'MB',
        ours: [peakMegabytes(indexed.solr.pid)],
        target: REPORTED,
      };
    } else {
      yield { ...line, ...(await inTurn(bench, { ours: throughNano })), target: REPORTED };
    }
    const memory = [peakMegabytes(indexed.indexerPid)];
    yield {
      work: `Memory of the indexer, ${what}`,
      unit: 'MB',
      ours: memory,
      target: atMost(INDEXER_MEGABYTES, 'MB'),
    };
    await indexed.stop();
  }
}

/** The very request that the agent sends. It gets ids, and no names or snippets. */
function askSolr({ scratch }: Bench, rig: Rig, address: SolrAddress): Ask {
  const http = new SolrHttp(address);
  scratch.defer(() => http.close());
  const scope = scopeLabel({ drive: driveIdOf(rig.folder), root: '' });
  return async (query) => {
    const plan = withoutFolders(planQuery(parseQuery(query), ['en']));
    const body = compileRequest({ plan, scope, offset: 0, limit: DEFAULT_HITS }, rig.agentId);
    return (await http.call<{ response: { numFound: number } }>('select', { body })).response.numFound;
  };
}

/** In milliseconds. Every way of asking must count the same hits. */
async function percentile95(queries: string[], ask: Ask, totals: Map<string, number>): Promise<number> {
  const times: number[] = [];
  for (const query of queries) {
    let total = 0;
    times.push(1000 * (await seconds(async () => (total = await ask(query)))));
    if (total === 0 || total !== (totals.get(query) ?? total)) {
      throw new Error(`${query} found ${total} files, and ${totals.get(query)} before.`);
    }
    totals.set(query, total);
  }
  return times.sort((one, other) => one - other)[Math.ceil(0.95 * times.length) - 1] ?? NaN;
}
