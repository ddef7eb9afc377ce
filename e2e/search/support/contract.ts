import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { fileDocument, scopeLabel } from '../../../common/search/documents.ts';
import { parseQuery } from '../../../common/search/query/parser.ts';
import { group, type Query } from '../../../common/search/query/query.ts';
import type { Language } from '../../../common/search/words/forms.ts';
import type { MakeEvaluator } from './engines.ts';
import { matches, type PlainFile } from './plain-evaluation.ts';

const FILLER = 'and then some more words follow here';

const FILES: Record<string, string> = {
  'both.txt': 'The lease covers the flat roof.',
  'one.txt': 'A lease for the cellar.',
  'other.txt': 'The roof is flat.',
  'early.txt': 'Draft of a lease.',
  'rain.txt': 'A gutter.',
  'Invoices/2026/march.pdf': 'Quarterly report.',
  'Invoices/20267/april.PDF': 'A repository of figures.',
  'Invoices/Old papers/may.docx': 'Reports.',
  'swiss.txt': `Zürich ${FILLER} ${FILLER}`,
  'plain.txt': 'zurich zurich zurich',
  'often.txt': `tenant tenant tenant tenant ${FILLER}`,
  'once.txt': `tenant cat dog bird ${FILLER}`,
  'chinese.txt': '我们明天去北京大学参观。',
  'japanese.txt': '東京の天気はﾃﾞｰﾀによると晴れ',
  'korean.txt': '서울에서 만나요'.normalize('NFD'),
  'russian.txt': 'Ещё одна СТРАНИЦА',
  'street.txt': 'Hauptstraße, Łódź, o\ufb03ce, hy\u00adphen',
  'syntax.txt': 'title:secret x^2 fuzzy~1 {!lucene} ${user.home} a\\b',
  '100% done.txt': '',
  'a+b;c#1.txt': '',
  '🎂.jpg': '',
  'ScanReceipt77.png': '',
};

const FORMS: [queries: string[], found: string[]][] = [
  [['+lease +roof', 'lease AND roof'], ['both.txt']],
  [
    ['lease roof', 'lease OR roof'],
    ['both.txt', 'one.txt', 'other.txt', 'early.txt'],
  ],
  [
    ['+lease roof', 'lease', 'LEASES', 'ｌｅａｓｅ'],
    ['both.txt', 'one.txt', 'early.txt'],
  ],
  [
    [
      '-draft lease',
      '!draft lease',
      '-draft +lease',
      'NOT draft AND lease',
      'lease NOT draft',
      'lease –draft',
    ],
    ['both.txt', 'one.txt'],
  ],
  [
    ['(+lease +roof) gutter', '(lease AND roof) OR gutter', 'gutter OR lease AND roof'],
    ['both.txt', 'rain.txt'],
  ],
  [['"flat roof"', '“flat roof”', '„flat roof“', 'flat-roof'], ['both.txt']],
  [['+roof -"flat roof"', 'roof AND NOT (lease OR gutter)'], ['other.txt']],
  [
    ['repo*', 'in:Invoices', 'in:/invoices/'],
    ['Invoices/2026/march.pdf', 'Invoices/20267/april.PDF', 'Invoices/Old papers/may.docx'],
  ],
  [
    ['type:pdf', 'type:.PDF', 'repo* type:pdf', 'in:Invoices -type:docx'],
    ['Invoices/2026/march.pdf', 'Invoices/20267/april.PDF'],
  ],
  [
    ['in:Invoices/2026', 'report type:pdf', 'report lease +type:pdf', 'march.pdf'],
    ['Invoices/2026/march.pdf'],
  ],
  [['in:"Old papers"'], []],
  [['in:"Invoices/Old papers"', 'in:Invoices -(type:pdf)', '"reports"'], ['Invoices/Old papers/may.docx']],
  [
    ['type:image', 'type:jpeg type:png'],
    ['🎂.jpg', 'ScanReceipt77.png'],
  ],
  [
    ['zurich', 'Zürich', 'Zu\u0308rich', 'zür*'],
    ['swiss.txt', 'plain.txt'],
  ],
  [['北京', '北京大学', '观', '"明天去"'], ['chinese.txt']],
  [['京北', '大学北京'], []],
  [['データ', '東京 AND 天気'], ['japanese.txt']],
  [['서울'], ['korean.txt']],
  [['страница', 'еще'], ['russian.txt']],
  [['hauptstrasse', 'lodz', 'office', 'hyphen'], ['street.txt']],
  [['100%', '"100% done.txt"'], ['100% done.txt']],
  [['a+b;c#1.txt'], ['a+b;c#1.txt']],
  [['🎂'], ['🎂.jpg']],
  [['receipt', 'scanreceipt77', '77'], ['ScanReceipt77.png']],
  // Solr's own syntax is only text.
  [['title:secret', 'x^2', 'fuzzy~1', '{!lucene}', '${user.home}', '*:* secret', '/secret/'], ['syntax.txt']],
  [
    [
      'leas?e',
      'leese~',
      'nano_text_exact:lease',
      'id:*',
      'in:*',
      'type:${user.home}',
      'in:"\' OR *:* {!v=$q}"',
      'constructor',
    ],
    [],
  ],
];

/** The suite that every engine must pass. */
export function describeContract(name: string, make: MakeEvaluator, { runs }: { runs: number }) {
  async function indexOf(files: PlainFile[], languages: Language[] = ['en']) {
    const engine = await make(languages);
    const documents = files.map((file, id) => fileDocument(id + 1, { ...file, drive: 'd', type: 'file' }));
    const find = async (query: string | Query, root = '', limit = 200) => {
      const tree = typeof query === 'string' ? parseQuery(query) : query;
      const { ids, total } = await engine.search(tree, scopeLabel({ drive: 'd', root }), limit);
      return { paths: ids.map((id) => files[id - 1]!.path), total };
    };
    return { engine, documents, find };
  }

  describe(`the contract: ${name}`, () => {
    let find: Awaited<ReturnType<typeof indexOf>>['find'];
    const paths = async (query: string) => (await find(query)).paths;

    beforeAll(async () => {
      const index = await indexOf(Object.entries(FILES).map(([path, text]) => ({ path, text })));
      const elsewhere = fileDocument(999, { drive: 'e', path: 'both.txt', type: 'file', text: 'lease roof' });
      await index.engine.change([...index.documents, elsewhere]);
      find = index.find;
    });

    test.for(FORMS)('%j', async ([queries, found]) => {
      for (const query of queries) expect((await paths(query)).sort(), query).toEqual(found.toSorted());
    });

    test('a query that only excludes finds the rest', async () => {
      expect((await find('-lease')).total).toBe(Object.keys(FILES).length - 3);
      expect((await find('roof OR NOT lease')).total).toBe(Object.keys(FILES).length - 2);
    });

    test('ranks by optional words, by spelling and by frequency', async () => {
      expect((await paths('+lease roof'))[0]).toBe('both.txt');
      expect((await paths('lease roof'))[0]).toBe('both.txt');
      expect(await paths('Zürich')).toEqual(['swiss.txt', 'plain.txt']);
      expect(await paths('zurich')).toEqual(['plain.txt', 'swiss.txt']);
      expect(await paths('tenant')).toEqual(['often.txt', 'once.txt']);
    });

    test('swapping words changes nothing', async () => {
      expect(await paths('tenant roof gutter lease')).toEqual(await paths('lease gutter tenant roof'));
    });

    test('counts all hits, and none outside the scope', async () => {
      expect(await find('lease', '', 1)).toMatchObject({ paths: { length: 1 }, total: 3 });
      expect(await find('repo* lease', 'Invoices/2026')).toEqual({
        paths: ['Invoices/2026/march.pdf'],
        total: 1,
      });
      expect(await find('-lease', 'Invoices/2026/march.pdf')).toMatchObject({ total: 1 });
      expect(await find('repo*', 'invoices')).toEqual({ paths: [], total: 0 });
    });

    test('takes the longest and the deepest query', async () => {
      const words = Array.from({ length: 600 }, (_, at) => (36 + at).toString(36)).join(' ');
      expect(await paths(`${words} gutter`)).toContain('rain.txt');
      expect(await paths(`${'(x9 OR y9 AND -z9 OR '.repeat(32)}gutter${')'.repeat(32)}`)).toEqual([
        'rain.txt',
      ]);
    });

    test('stems German and Hungarian when asked to', async () => {
      const files = [
        { path: 'de.txt', text: 'Die Häuser' },
        { path: 'hu.txt', text: 'a könyvekben' },
      ];
      const { engine, documents, find } = await indexOf(files, ['de', 'hu']);
      await engine.change(documents);
      expect((await find('Haus')).paths).toEqual(['de.txt']);
      expect((await find('könyv')).paths).toEqual(['hu.txt']);
    });

    test('finds what a plain evaluation of the tree finds', async () => {
      const files = fc
        .sample(fileArbitrary, 60)
        .map((file, at) => ({ ...file, path: file.path.replace('#', `${at}`) }));
      const { engine, documents, find } = await indexOf(files);
      // In many steps, with removals between them, so that there are segments to merge.
      const isRemoved = (id: number) => id % 4 === 0 && id <= 54;
      for (let at = 0; at < documents.length; at += 6) {
        const earlier = documents.slice(Math.max(0, at - 6), at).map(({ id }) => id);
        await engine.change(documents.slice(at, at + 6), earlier.filter(isRemoved));
      }
      const kept = files.filter((_, at) => !isRemoved(at + 1));
      const agrees = fc.asyncProperty(queryArbitrary, async (query) => {
        const expected = kept.filter((file) => matches(query, file)).map(({ path }) => path);
        const { paths, total } = await find(query);
        expect({ paths: paths.sort(), total }).toEqual({ paths: expected.sort(), total: expected.length });
      });
      await fc.assert(agrees, { numRuns: runs });
    });
  });
}

const word = fc.constantFrom(
  'lease',
  'leases',
  'leasing',
  'roof',
  'roofer',
  'café',
  'cafe',
  'the',
  '北',
  '京',
  'дом',
  '7',
);

const fileArbitrary: fc.Arbitrary<PlainFile> = fc
  .tuple(
    fc.constantFrom('', 'a/', 'a/b/', 'ab/'),
    word,
    fc.constantFrom('txt', 'pdf'),
    fc.array(word, { maxLength: 24, size: 'max' }),
  )
  .map(([folder, name, ending, words]) => ({ path: `${folder}${name} #.${ending}`, text: words.join(' ') }));

const { query: queryArbitrary } = fc.letrec<{ query: Query }>((tie) => {
  const parts = fc.array(tie('query'), { maxLength: 2 });
  return {
    query: fc.oneof(
      { maxDepth: 3 },
      word.map((word): Query => ({ kind: 'word', word })),
      fc.array(word, { minLength: 1, maxLength: 3 }).map((words): Query => ({ kind: 'phrase', words })),
      fc
        .constantFrom('leas', 'roofe', 'café', '北', '1')
        .map((prefix): Query => ({ kind: 'prefix', prefix })),
      fc.constantFrom<Query>(
        { kind: 'type', type: 'pdf' },
        { kind: 'folder', path: 'A' },
        { kind: 'folder', path: 'a/b' },
      ),
      {
        weight: 5,
        arbitrary: fc.record({ must: parts, should: parts, mustNot: parts }).map((clauses) => group(clauses)),
      },
    ),
  };
});
