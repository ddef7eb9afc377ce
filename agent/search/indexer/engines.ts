import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { hasCode } from '../../../common/errors.ts';
import type { EngineAnswer, EngineRequest } from '../../../common/search/lunr/evaluate.ts';
import type { Engine } from '../../../common/search/results.ts';
import type { SearchEngine } from '../engine.ts';
import { LunrIndex } from '../lunr/lunr-index.ts';
import type { SolrAddress, SolrHttp } from '../solr/solr-http.ts';
import type { Bell } from './bell.ts';
import type { Catalog } from './catalog.ts';
import { Feed } from './feed.ts';
import type { IndexerSettings } from './messages.ts';

/** Raise it when words are split, folded or stored in another way. Both engines are then filled anew. */
const WORDS_FORMAT = 2;
const LONGEST_PACE_MS = 30_000;

/** Lunr, which always follows the catalog, and Solr, which does whenever it is there. */
export class Engines {
  private solr?: { address: SolrAddress; http: SolrHttp; feed: Feed };
  private switching: Promise<void> = Promise.resolve();
  private readonly lunr: Feed;

  private constructor(
    lunrIndex: LunrIndex,
    private readonly catalog: Catalog,
    private readonly settings: IndexerSettings,
    private readonly bell: Bell,
    private readonly report: (error: unknown) => void,
  ) {
    this.lunr = this.feed(lunrIndex);
  }

  static async open(
    catalog: Catalog,
    settings: IndexerSettings,
    bell: Bell,
    report: (error: unknown) => void,
  ): Promise<Engines> {
    const lunr = await LunrIndex.open(path.join(settings.folder, 'lunr'), settings.languages, report);
    return new Engines(lunr, catalog, settings, bell, report);
  }

  get answering(): Engine {
    return this.solr?.feed.isCurrent ? 'solr' : 'lunr';
  }

  /** How many changes searches do not show yet. */
  get lag(): number {
    const lunrLag = Math.max(this.lunr.lag, this.lunr.isCurrent ? 0 : 1);
    return Math.max(lunrLag, this.solr?.feed.isCurrent ? this.solr.feed.lag : 0);
  }

  get solrProblem(): string | undefined {
    return this.solr?.feed.problem;
  }

  get notes(): string[] {
    const notes = this.lunr.problem ? [`The index cannot be updated: ${this.lunr.problem}`] : [];
    if (this.solrProblem) notes.push(`${this.solrProblem} Lunr answers meanwhile.`);
    else if (this.solr && !this.solr.feed.isCurrent)
      notes.push('Solr is catching up. Lunr answers meanwhile.');
    return notes;
  }

  useSolr(address: SolrAddress | undefined): void {
    this.switching = this.switching.then(() => this.switchSolr(address)).catch(this.report);
  }

  /**
   * Waits until the engines have started on all changes so far, so that the next batch is prepared while they
   * work. A stuck engine slows the other down, and does not stop it.
   */
  async keepPace(): Promise<void> {
    const { head } = this.catalog.meta;
    const solrKeepsUp = (): boolean => !this.solr?.feed.isCurrent || this.solr.feed.taken >= head;
    await this.bell.until(() => this.lunr.taken >= head && solrKeepsUp(), LONGEST_PACE_MS);
  }

  async search(request: EngineRequest): Promise<EngineAnswer & { engine: Engine }> {
    if (this.solr?.feed.isCurrent) {
      const { feed } = this.solr;
      const answer = await feed.engine.search(request).catch(() => feed.doubt());
      if (answer) return { ...answer, engine: 'solr' };
    }
    try {
      return { ...(await this.lunr.engine.search(request)), engine: 'lunr' };
    } catch (error) {
      if (hasCode(error, 'corrupt')) this.lunr.doubt();
      throw error;
    }
  }

  private async switchSolr(address: SolrAddress | undefined): Promise<void> {
    const before = this.solr;
    if (isDeepStrictEqual(address, before?.address)) return;
    this.solr = undefined;
    const stopped = before?.feed.stop();
    before?.http.close();
    await stopped;
    if (!address) return;
    const [{ SolrHttp }, { SolrIndex }] = await Promise.all([
      import('../solr/solr-http.ts'),
      import('../solr/solr-index.ts'),
    ]);
    const http = new SolrHttp(address);
    this.solr = {
      address,
      http,
      feed: this.feed(new SolrIndex(http, this.settings.owner, this.settings.languages)),
    };
  }

  private feed(engine: SearchEngine): Feed {
    const generation = [this.catalog.meta.id, WORDS_FORMAT, ...this.settings.languages].join(' ');
    return new Feed(engine, this.catalog, generation, this.bell, this.report);
  }
}
