import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pdfFile, richText, wordFile, zipOf } from '../../../../e2e/search/support/office-files.ts';
import { extractDocument } from './document.ts';

const read = (name: string, content: string | Uint8Array, limit = 1000) =>
  extractDocument(name, Buffer.from(content), limit);
const textOf = async (name: string, content: string | Uint8Array) => (await read(name, content)).text.trim();
const openDocument = (content: string, manifest = '') =>
  zipOf({
    mimetype: 'application/vnd.oasis.opendocument.text',
    'META-INF/manifest.xml': manifest,
    'content.xml': content,
  });

test('a web page gives what a reader sees', async () => {
  const page =
    '<title>Lease</title><style>p{}</style><script>hidden()</script><p>Z&uuml;<b>rich</b></p><ul><li>a<li>b</ul>';
  expect(await textOf('a.html', page)).toBe('Lease\nZürich\na\nb');
  expect(await textOf('a.htm', Buffer.from('<meta charset="windows-1251"><p>\xe4\xee\xec', 'latin1'))).toBe(
    'дом',
  );
});

test('a PDF gives its text, in Chinese fonts too', async () => {
  expect(await textOf('a.pdf', pdfFile('Flat roof', '北京'))).toBe('Flat roof\n北京');
});

test('a word that Word split into runs is one word, whatever the file is called', async () => {
  expect(await textOf('letter.bak', wordFile('Gut', 'ter &amp; roof'))).toBe('Gutter & roof');
});

test('a workbook gives sheet names and cells, and no formulas or reading aids', async () => {
  const workbook = zipOf({
    '[Content_Types].xml': '',
    'xl/workbook.xml': '<workbook><sheet name="Rent"/></workbook>',
    'xl/sharedStrings.xml':
      '<sst><si><r><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh></si></sst>',
    'xl/worksheets/sheet1.xml':
      '<row><c t="s"><v>0</v></c><c><f>SUM(A1)</f><v>42</v></c></row><row><c t="inlineStr"><is><t>due</t></is></c></row>',
  });
  expect(await textOf('a.xlsx', workbook)).toBe('Rent\n東京\t42\ndue');
});

test('OpenDocument keeps words apart, and says when it has a password', async () => {
  expect(await textOf('a.odt', openDocument('<text:h>One</text:h><text:p>two<text:s/>three</text:p>'))).toBe(
    'One\ntwo three',
  );
  expect(await read('a.odt', openDocument('noise', '<manifest:encryption-data/>'))).toEqual({
    outcome: 'protected',
    text: '',
  });
});

test('an archive gives its members, past one that is damaged, and stops at the limit', async () => {
  const archive = zipOf({
    'a.pdf': '%PDF-1.4 torn',
    'b.docx': wordFile('inner'),
    'c.txt': 'x'.repeat(5_000_000),
  });
  const { outcome, text } = await read('a.zip', archive);
  expect({ outcome, length: text.length }).toEqual({ outcome: 'read', length: 1000 });
  expect(text).toMatch(/a\.pdf\s+b\.docx\s+inner\s+c\.txt\s+xxx/);
});

test('says which formats need Tika', async () => {
  expect(await read('a.rtf', richText('a'))).toEqual({ outcome: 'unsupported', text: '' });
});

test('a damaged file gives an outcome, and never an error', async () => {
  const whole = wordFile('lease');
  const damage = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 8 });
  const survives = fc.asyncProperty(damage, fc.nat(40), async (changes, cut) => {
    const bytes = whole.slice(0, whole.length - cut);
    for (const [place, value] of changes) bytes[place] = value;
    expect(['read', 'damaged', 'unsupported']).toContain((await read('a.docx', bytes)).outcome);
  });
  await fc.assert(survives, { numRuns: 200 });
});
