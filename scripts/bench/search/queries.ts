import { driveIdOf } from '../../../agent/drive/drive.ts';
import { type SolrAddress, SolrHttp } from '../../../agent/search/solr/solr-http.ts';
import { SolrIndex } from '../../../agent/search/solr/solr-index.ts';
import { scopeLabel } from '../../../common/search/documents.ts';
import { parseQuery } from '../../../common/search/query/parser.ts';
import { planQuery, withoutFolders } from '../../../common/search/query/plan.ts';
import { DEFAULT_HITS, type Engine } from '../../../common/search/results.ts';
import { type Bench, inTurn, seconds } from '../harness/row.ts';
import { queriesFor } from './corpus.ts';
import { LANGUAGES, type Rig } from './rig.ts';

const QUERIES = 210;
/** Java and Node compile the path during these, and take a core to do so. */
const WARM_UP_ROUNDS = 3;

/** Resolves to how many files match. */
type Ask = (query: string) => Promise<number>;

/** Times one set of queries. Every way of asking must count the same hits. */
export class Queries {
  private readonly queries: string[];
  private readonly totals = new Map<string, number>();

  constructor(
    private readonly rig: Rig,
    documents: number,
  ) {
    this.queries = queriesFor(documents, QUERIES);
  }

  /** In milliseconds, for each run: through Nano, and straight to Solr if its address is given. */
  async percentile95(
    bench: Bench,
    engine: Engine,
    solr?: SolrAddress,
  ): Promise<{ ours: number[]; direct?: number[] }> {
    const ours = (): Promise<number> =>
      this.time(async (query) => (await this.rig.search(engine, query)).total);
    for (let round = 0; round < WARM_UP_ROUNDS; round++) await ours();
    if (!solr) return inTurn(bench, { ours });
    const http = new SolrHttp(solr);
    const askSolr = this.askDirectly(new SolrIndex(http, this.rig.agentId, LANGUAGES));
    return inTurn(bench, { ours, direct: () => this.time(askSolr) }).finally(() => http.close());
  }

  /** The request that the agent sends, by the same code. It gets ids, and no names or snippets. */
  private askDirectly(index: SolrIndex): Ask {
    const scope = scopeLabel({ drive: driveIdOf(this.rig.folder), root: '' });
    return async (query) => {
      const plan = withoutFolders(planQuery(parseQuery(query), LANGUAGES));
      return (await index.search({ plan, scope, offset: 0, limit: DEFAULT_HITS })).total;
    };
  }

  private async time(ask: Ask): Promise<number> {
    const times: number[] = [];
    for (const query of this.queries) {
      let total = 0;
      times.push(1000 * (await seconds(async () => (total = await ask(query)))));
      if (total === 0 || total !== (this.totals.get(query) ?? total)) {
        throw new Error(`${query} found ${total} files, and ${this.totals.get(query)} before.`);
      }
      this.totals.set(query, total);
    }
    return times.sort((one, other) => one - other)[Math.ceil(0.95 * times.length) - 1] ?? NaN;
  }
}
