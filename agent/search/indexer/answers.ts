import { displayName, nameOf, quoted, relativeTo } from '../../../common/drive/path.ts';
import { NanoError } from '../../../common/errors.ts';
import type { ParamsOf, ResultOf } from '../../../common/rpc/call.ts';
import { scopeLabel } from '../../../common/search/documents.ts';
import { Explainer } from '../../../common/search/explain.ts';
import type { Page } from '../../../common/search/messages.ts';
import { parseQuery } from '../../../common/search/query/parser.ts';
import { planQuery, withoutFolders } from '../../../common/search/query/plan.ts';
import { explain } from '../../drive/disk/errors.ts';
import type { Outcome } from '../extract/blocks.ts';
import type { Read } from '../extract/extractors.ts';
import type { ContentReader } from './content-reader.ts';
import type { Engines } from './engines.ts';
import type { queryCall, textCall } from './messages.ts';
import { type Place, stateOf } from './records.ts';
import type { Workshop } from './workshop.ts';

/** How long a search waits for an engine that has named a document which was just replaced. */
const CATCH_UP_MS = 1000;
/** Bounds the text that is in memory at once. */
const DOCUMENTS_AT_ONCE = 20;

type Hits = Pick<Page, 'hits' | 'total' | 'engine'>;

const NO_TEXT: Record<Exclude<Outcome, 'read'>, [NanoError['code'], string]> = {
  protected: ['unreadable', 'is protected by a password.'],
  damaged: ['unreadable', 'is damaged, so its text cannot be read.'],
  'too-large': ['unreadable', 'is too large for its text to be read.'],
  'too-slow': ['unreadable', 'takes too long to read.'],
  unsupported: ['unsupported', 'can be read only if its computer has Java.'],
};

/** Answers searches and requests for a document's text. */
export class Answers {
  constructor(
    private readonly shop: Workshop,
    private readonly engines: Engines,
    private readonly reader: ContentReader,
  ) {}

  async query(params: ParamsOf<typeof queryCall>): Promise<Hits> {
    const first = await this.page(params);
    if (first.outdated === 0) return first.page;
    await this.shop.bell.until(() => this.engines.lag === 0, CATCH_UP_MS);
    return (await this.page(params)).page;
  }

  async text({ most, ...place }: ParamsOf<typeof textCall>): Promise<ResultOf<typeof textCall>> {
    const { outcome, text, cut } = await this.currentText(place);
    if (outcome === 'read' || text !== '')
      return { text: text.slice(0, most).toWellFormed(), cut: cut || text.length > most };
    const [code, reason] = NO_TEXT[outcome];
    throw new NanoError(code, `${quoted(nameOf(place.path))} ${reason}`);
  }

  private async page(params: ParamsOf<typeof queryCall>): Promise<{ page: Hits; outdated: number }> {
    const { drive, root, offset, limit, folders } = params;
    const { catalog, settings } = this.shop;
    const query = parseQuery(params.query);
    const plan = planQuery(query, settings.languages, root);
    const request = { plan: folders ? plan : withoutFolders(plan), scope: scopeLabel(params), offset, limit };
    const { ids, total, engine } = await this.engines.search(request);
    const explainer = new Explainer(query, settings.languages);
    const hits: Page['hits'] = [];
    for (let at = 0; at < ids.length; at += DOCUMENTS_AT_ONCE) {
      for (const document of await catalog.documents(ids.slice(at, at + DOCUMENTS_AT_ONCE))) {
        // The scope is checked again, so that nothing an engine says can show a file outside it.
        const path = document?.drive === drive ? relativeTo(root, document.path) : undefined;
        if (!document || path === undefined) continue;
        const { type, size, modified, text } = document;
        hits.push({
          path,
          type,
          size,
          modified,
          ...explainer.next({ name: displayName(nameOf(document.path)), text }),
        });
      }
    }
    const outdated = ids.length - hits.length;
    return { page: { hits, total: total - outdated, engine }, outdated };
  }

  /** From the catalog if that is up to date, and otherwise from the file. */
  private async currentText(place: Place): Promise<Omit<Read, 'reader'>> {
    const { catalog, diskOf } = this.shop;
    const disk = await diskOf(place.drive);
    if (!disk)
      throw new NanoError('drive-unreachable', 'The shared folder cannot be reached on its computer.');
    const file = await disk
      .open(place.path)
      .catch((error) => Promise.reject(explain(error, nameOf(place.path))));
    try {
      const [record] = await catalog.records([place]);
      const read = record?.state === stateOf(file.state) && !record.waiting ? record.read : undefined;
      const [document] = record && read ? await catalog.documents([record.id]) : [];
      return read && document ? { ...read, text: document.text } : await this.reader.read(file, true);
    } finally {
      await file.close();
    }
  }
}
