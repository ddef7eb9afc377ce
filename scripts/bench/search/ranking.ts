import { writeFileSync } from 'node:fs';
import path from 'node:path';
import lunr from 'lunr';
import type { Engine } from '../../../common/search/results.ts';
import { type Language, LANGUAGES } from '../../../common/search/words/forms.ts';
import type { Row, Target } from '../harness/row.ts';
import { type Cranfield, CUTOFF, loadCranfield, meanNdcg } from './cranfield.ts';
import { ENGINE_NAMES, Rig } from './rig.ts';

const TARGET: Target = { text: '≥ 0.38', met: ({ ours }) => ours >= 0.38 };
const SETTINGS: [Engine, Language[]][] = [
  ['solr', ['en']],
  ['lunr', ['en']],
  ['lunr', [...LANGUAGES]],
];

/** Each abstract is a text file named by its number. Ranking does not vary, so it is measured once. */
export const ranking: Row = {
  name: 'search-ranking',
  async *measure({ scratch }) {
    const cranfield = loadCranfield();
    const rig = await Rig.start(scratch);
    for (const { id, text } of cranfield.documents) writeFileSync(path.join(rig.folder, `${id}.txt`), text);
    const peer = { name: 'stock Lunr', values: [await meanNdcg(cranfield, stockLunr(cranfield))] };

    for (const [engine, languages] of SETTINGS) {
      const indexed = await rig.index(engine, cranfield.documents.length, languages);
      const score = await meanNdcg(cranfield, async (query) => {
        const { hits } = await rig.search(engine, query, CUTOFF);
        return hits.map((hit) => Number.parseInt(hit.path));
      });
      await indexed.stop();
      const work = `Ranking on Cranfield, ${ENGINE_NAMES[engine]}, stems of ${languages.join(', ')}`;
      yield { work, unit: `nDCG@${CUTOFF}`, ours: [score], peer, target: TARGET };
    }
  },
};

function stockLunr({ documents }: Cranfield): (query: string) => number[] {
  const index = lunr((builder) => {
    builder.field('text');
    for (const document of documents) builder.add(document);
  });
  return (query) => index.search(query).map(({ ref }) => Number(ref));
}
