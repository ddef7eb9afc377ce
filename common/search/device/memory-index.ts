import type { SearchDocument } from '../documents.ts';
import { Explainer } from '../explain.ts';
import { buildSegment } from '../lunr/build-segment.ts';
import { Collection, type Part, removeDocument } from '../lunr/collection.ts';
import { searchCollection } from '../lunr/evaluate.ts';
import { inMemory } from '../lunr/segment.ts';
import type { Plan } from '../query/plan.ts';
import type { Query } from '../query/query.ts';
import type { Explanation } from '../results.ts';
import type { Language } from '../words/forms.ts';

const SEGMENT_CHARACTERS = 500_000;
/** With this many more segments than a fresh build has, it is built afresh. */
const SPARE_SEGMENTS = 32;

/** Lunr on a device: segments in memory, which follow a changing set of items. */
export class MemoryIndex<Item> {
  private parts: Part[] = [];
  private readonly idOfKey = new Map<string, number>();
  private readonly held = new Map<number, { item: Item; document: SearchDocument }>();
  private lastId = 0;

  constructor(private readonly languages: readonly Language[]) {}

  /** A key must change with its item's content. `describe` is asked about new keys only. */
  async update(
    items: Map<string, Item>,
    describe: (item: Item, id: number) => SearchDocument | Promise<SearchDocument>,
  ): Promise<void> {
    for (const [key, id] of this.idOfKey) {
      if (items.has(key)) continue;
      removeDocument(this.parts, id);
      this.idOfKey.delete(key);
      this.held.delete(id);
    }
    const added: SearchDocument[] = [];
    for (const [key, item] of items) {
      if (this.idOfKey.has(key)) continue;
      const document = await describe(item, ++this.lastId);
      this.idOfKey.set(key, document.id);
      this.held.set(document.id, { item, document });
      added.push(document);
    }
    const all = [...this.held.values()].map(({ document }) => document);
    const isScattered = this.parts.length > batchesOf(all).length + SPARE_SEGMENTS;
    if (isScattered) this.parts = [];
    for (const batch of batchesOf(isScattered ? all : added)) {
      const content = await buildSegment(batch, this.languages);
      this.parts.push({
        segment: inMemory(content),
        removed: new Uint8Array(batch.length),
      });
    }
  }

  search(
    query: Query,
    plan: Plan,
    scope: string,
    limit: number,
  ): { hits: [Item, Explanation][]; total: number } {
    const { ids, total } = searchCollection(new Collection(this.parts, scope), { plan, offset: 0, limit });
    const explainer = new Explainer(query, this.languages);
    const found = ids.flatMap((id) => this.held.get(id) ?? []);
    return { hits: found.map(({ item, document }) => [item, explainer.next(document)]), total };
  }
}

function batchesOf(documents: SearchDocument[]): SearchDocument[][] {
  const batches: SearchDocument[][] = [];
  let characters = Infinity;
  for (const document of documents) {
    if (characters >= SEGMENT_CHARACTERS) {
      batches.push([]);
      characters = 0;
    }
    batches.at(-1)?.push(document);
    characters += document.name.length + document.text.length;
  }
  return batches;
}
