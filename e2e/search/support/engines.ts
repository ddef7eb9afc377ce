import type { SearchEngine } from '../../../agent/search/engine.ts';
import { LunrIndex } from '../../../agent/search/lunr/lunr-index.ts';
import { type SolrAddress, SolrHttp } from '../../../agent/search/solr/solr-http.ts';
import { SolrIndex } from '../../../agent/search/solr/solr-index.ts';
import { randomId } from '../../../common/crypto/suite.ts';
import { MemoryIndex } from '../../../common/search/device/memory-index.ts';
import type { SearchDocument } from '../../../common/search/documents.ts';
import type { EngineAnswer } from '../../../common/search/lunr/evaluate.ts';
import { planQuery } from '../../../common/search/query/plan.ts';
import type { Query } from '../../../common/search/query/query.ts';
import type { Language } from '../../../common/search/words/forms.ts';
import type { Scratch } from '../../support/scratch.ts';

/** What the three engines have in common. */
export interface Evaluator {
  change(added: SearchDocument[], removed?: number[]): Promise<void>;
  search(query: Query, scope: string, limit: number): Promise<EngineAnswer>;
}

export type MakeEvaluator = (languages: Language[]) => Promise<Evaluator>;

export const onDevice: MakeEvaluator = async (languages) => {
  const index = new MemoryIndex<SearchDocument>(languages);
  const held = new Map<string, SearchDocument>();
  return {
    async change(added, removed = []) {
      for (const id of removed) held.delete(String(id));
      for (const document of added) held.set(String(document.id), document);
      await index.update(held, (document, id) => ({ ...document, id }));
    },
    async search(query, scope, limit) {
      const { hits, total } = index.search(query, planQuery(query, languages), scope, limit);
      return { ids: hits.map(([{ id }]) => id), total };
    },
  };
};

export function onDisk(scratch: Scratch): MakeEvaluator {
  return async (languages) => {
    const index = await LunrIndex.open(scratch.folder(), languages, console.error);
    scratch.defer(() => index.close());
    return evaluatorOf(index, languages);
  };
}

/** Each evaluator is another agent's share of the same core. */
export function inSolr(scratch: Scratch, address: () => SolrAddress): MakeEvaluator {
  return (languages) => {
    const http = new SolrHttp(address());
    scratch.defer(() => http.close());
    return evaluatorOf(new SolrIndex(http, randomId(), languages), languages);
  };
}

async function evaluatorOf(engine: SearchEngine, languages: Language[]): Promise<Evaluator> {
  const position = { generation: 'test', serial: 0, since: 0 };
  await engine.position();
  await engine.empty(position);
  return {
    change: (added, removed = []) => engine.apply({ added, removed }, position),
    search: (query, scope, limit) =>
      engine.search({ plan: planQuery(query, languages), scope, offset: 0, limit }),
  };
}
