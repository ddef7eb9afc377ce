import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { parseDocument } from 'yaml';
import { Supervised } from '../../../agent/children/supervised.ts';
import { startOwnSolr } from '../../../agent/search/solr/own-solr.ts';
import type { SolrAddress } from '../../../agent/search/solr/solr-http.ts';
import { statusOperation } from '../../../common/agents/admin-operations.ts';
import { deferred } from '../../../common/async/deferred.ts';
import { sleep } from '../../../common/async/sleep.ts';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import type { Engine, FileResults } from '../../../common/search/results.ts';
import type { Language } from '../../../common/search/words/forms.ts';
import { prepareSolr } from '../../../e2e/search/support/java.ts';
import { descendantsOf, isRunning } from '../../../e2e/search/support/processes.ts';
import { startCommand } from '../../../e2e/support/command.ts';
import type { Scratch } from '../../../e2e/support/scratch.ts';
import { type Product, signInClient, startProduct } from '../harness/product.ts';

export const ENGINES = ['solr', 'lunr'] as const;
export const ENGINE_NAMES: Record<Engine, string> = { solr: 'Solr', lunr: 'Lunr' };
/** Whatever the system's language is. */
export const LANGUAGES: Language[] = ['en'];

const POLL_MS = 250;

/** An agent that has indexed the drive from nothing. */
export interface Indexed {
  /** From the agent's start. */
  seconds: number;
  indexerPid: number;
  solr?: { address: SolrAddress; pid: number };
  stop(): Promise<void>;
}

/** The built product with one drive, whose agent is started anew for each engine. */
export class Rig {
  private constructor(
    private readonly scratch: Scratch,
    readonly folder: string,
    readonly product: Product,
    readonly client: PeerClient,
    readonly agentId: string,
  ) {}

  /** The drive is empty, and no agent runs. */
  static async start(scratch: Scratch): Promise<Rig> {
    const folder = scratch.folder();
    const product = await startProduct(scratch, { folder });
    const client = await signInClient(scratch, product.url);
    const { agent } = await client.rooms.get(product.room);
    process.kill(product.agentPid);
    while (isRunning(product.agentPid)) await sleep(POLL_MS);
    return new Rig(scratch, folder, product, client, agent?.id ?? '');
  }

  /** As a member does. It fails if another engine answers. */
  async search(engine: Engine, query: string, limit?: number): Promise<FileResults> {
    const results = await this.client.search.query({ query, room: this.product.room, limit });
    if (results.sources[0]?.engine !== engine) throw new Error(`${ENGINE_NAMES[engine]} did not answer.`);
    return results;
  }

  async index(engine: Engine, files: number, languages = LANGUAGES): Promise<Indexed> {
    const { home } = this.product;
    configure(path.join(home, 'agent/remote.yml'), 'indexed_languages', languages);
    const env: Record<string, string> = {};
    rmSync(path.join(home, 'agent/data/search'), { recursive: true, force: true });
    const solr = engine === 'solr' ? await this.startSolr() : undefined;
    if (solr) {
      configure(path.join(home, 'agent/local.yml'), 'solr_url', solr.address.url);
      env.NODE_EXTRA_CA_CERTS = path.join(home, 'solr.pem');
      writeFileSync(env.NODE_EXTRA_CA_CERTS, solr.address.certificate ?? '');
    }
    const start = performance.now();
    const agent = startCommand(this.scratch, home, ['agent', 'run', '--search', engine], { env });
    await agent.waitFor(/Ready: /);
    for (;;) {
      const { index } = await this.client.channels.admin(this.agentId, statusOperation, {});
      if (index.engine === engine && index.files === files && index.pending === 0) break;
      await sleep(POLL_MS);
    }
    const seconds = (performance.now() - start) / 1000;
    const indexer = descendantsOf(agent.child.pid ?? 0).find(({ command }) =>
      command.includes('indexer.child'),
    );
    const stop = async (): Promise<void> => void (await Promise.all([agent.stop(), solr?.stop()]));
    return { seconds, indexerPid: indexer?.pid ?? 0, solr, stop };
  }

  /** Just as the agent starts its own, whose password only that agent would know. */
  private async startSolr(): Promise<NonNullable<Indexed['solr']> & Pick<Indexed, 'stop'>> {
    const home = this.scratch.folder();
    const up = deferred<SolrAddress>();
    const solr = await startOwnSolr({
      ...(await prepareSolr()),
      folders: { home, data: path.join(home, 'data'), logs: path.join(home, 'logs') },
      security: 'ec',
      supervise: (spec) => new Supervised(spec, { debug: () => undefined, warn: console.error }),
      onUp: up.resolve,
      onDown: (reason) => up.reject(new Error(`Solr ended: ${reason}`)),
      report: up.reject,
    });
    const stop = (): Promise<void> => solr.stop();
    this.scratch.defer(stop);
    return { address: await up.promise, pid: solr.process?.pid ?? 0, stop };
  }
}

function configure(file: string, key: string, value: unknown): void {
  const settings = parseDocument(readFileSync(file, 'utf8'));
  settings.set(key, value);
  writeFileSync(file, settings.toString());
}
