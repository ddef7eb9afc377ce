import { hasCode, NanoError } from '../../../common/errors.ts';
import { type SearchDocument, ZONES, zonesOf } from '../../../common/search/documents.ts';
import type { EngineAnswer, EngineRequest } from '../../../common/search/lunr/evaluate.ts';
import { formsFor, inForm, type Language } from '../../../common/search/words/forms.ts';
import type { Changes, Position, SearchEngine } from '../engine.ts';
import { compileRequest, term } from './compile.ts';
import {
  fieldName,
  LABELS_FIELD,
  OWNER_FIELD,
  POSITION_FIELD,
  SCHEMA_COMMANDS,
  SERIAL_FIELD,
} from './fields.ts';
import type { SolrHttp } from './solr-http.ts';

/** Past this, Lunr answers instead. */
const QUERY_TIME_LIMIT_MS = 10_000;

interface Found<Document> {
  responseHeader?: { partialResults?: boolean | 'omitted' };
  response: { numFound: number; docs: Document[] };
}

/** One agent's documents in a Solr core or collection, which other agents may share. */
export class SolrIndex implements SearchEngine {
  private prepared = false;

  constructor(
    private readonly http: SolrHttp,
    /** The agent's id. */
    private readonly owner: string,
    private readonly languages: readonly Language[],
  ) {}

  async position(): Promise<Position | undefined> {
    try {
      if (!this.prepared) await this.prepare();
      this.prepared = true;
      const body = { query: term('id', this.idOf('position')), fields: POSITION_FIELD };
      const { response } = await this.http.call<Found<Record<string, string>>>('select', { body });
      const stored = response.docs[0]?.[POSITION_FIELD];
      return stored ? JSON.parse(stored) : undefined;
    } catch (error) {
      this.prepared = false;
      throw error;
    }
  }

  async empty(position: Position): Promise<void> {
    await this.http.call('update', { body: { delete: { query: `${OWNER_FIELD}:${this.owner}` } } });
    await this.apply({ added: [], removed: [] }, position);
  }

  /** The position goes last and alone: whatever Solr keeps through a crash, it never claims more than that. */
  async apply({ added, removed }: Changes, position: Position): Promise<void> {
    if (added.length > 0) await this.http.call('update', { body: added.map((one) => this.toSolr(one)) });
    if (removed.length > 0)
      await this.http.call('update', { body: { delete: removed.map((id) => this.idOf(id)) } });
    const marker = {
      id: this.idOf('position'),
      [OWNER_FIELD]: this.owner,
      [POSITION_FIELD]: JSON.stringify(position),
      ...this.wordFields({ name: '', text: '' }),
    };
    await this.http.call('update', { params: { softCommit: 'true' }, body: [marker] });
  }

  async search(request: EngineRequest): Promise<EngineAnswer> {
    const call = {
      body: compileRequest(request, this.owner),
      params: { echoParams: 'none' },
      timeoutMs: QUERY_TIME_LIMIT_MS,
    };
    const { response, responseHeader } = await this.http.call<Found<Record<string, number>>>('select', call);
    // A Solr that is set to limit its time, or to tolerate a missing shard, says so only here.
    if (responseHeader?.partialResults)
      throw new NanoError('unavailable', 'Solr found only a part of the hits.');
    return { ids: response.docs.map((found) => Number(found[SERIAL_FIELD])), total: response.numFound };
  }

  private async prepare(): Promise<void> {
    const readFields = (): Promise<{ fields: { name: string }[] }> => this.http.call('schema/fields');
    const { fields } = await readFields().catch(async (error: unknown) => {
      if (!hasCode(error, 'not-found')) throw error;
      await this.createCollection();
      return readFields();
    });
    if (!fields.some(({ name }) => name === POSITION_FIELD))
      await this.http.call('schema', { body: SCHEMA_COMMANDS });
  }

  private async createCollection(): Promise<void> {
    const params = { action: 'CREATE', name: this.http.collection, numShards: '1' };
    await this.http.call('../admin/collections', { params }).catch((cause: Error) => {
      const problem = `Solr has no core or collection “${params.name}”, and none could be made.`;
      throw new NanoError('unavailable', `${problem} ${cause.message}`, { cause });
    });
  }

  private toSolr(document: SearchDocument): object {
    return {
      id: this.idOf(document.id),
      [OWNER_FIELD]: this.owner,
      [SERIAL_FIELD]: document.id,
      [LABELS_FIELD]: document.labels,
      ...this.wordFields(document),
    };
  }

  /**
   * Every document has every field. Where even one lacks it, Lucene searches a list for each length that it needs,
   * and indexing takes three times as long. A field without words is a space, since Solr may drop an empty one.
   */
  private wordFields(document: Pick<SearchDocument, 'name' | 'text'>): Record<string, string> {
    const zones = zonesOf(document);
    const fields = ZONES.flatMap((zone) =>
      formsFor(this.languages).map((form) => [
        fieldName({ zone, form }),
        zones[zone].map((word) => inForm(word, form)).join(' ') || ' ',
      ]),
    );
    return Object.fromEntries(fields);
  }

  private idOf(name: number | 'position'): string {
    return `${this.owner}-${name}`;
  }
}
