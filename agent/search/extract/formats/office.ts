import type { Archive } from './archive.ts';
import { Protected, type TextSink } from './text-sink.ts';
import { parseXml, readXmlText, type Vocabulary } from './xml.ts';

const OFFICE_OPEN_XML: Vocabulary = {
  holders: ['t'],
  // A fallback repeats the choice before it, and `tabs` sets tab stops.
  skipped: ['Fallback', 'tabs', 'tabLst', 'rPh', 'rt'],
  endings: { p: '\n', br: '\n', cr: '\n', tr: '\n', comment: '\n', tc: '\t', tab: '\t', noBreakHyphen: '-' },
  starts: ['txbxContent'],
};
const OPEN_DOCUMENT: Vocabulary = {
  holders: ['p', 'h'],
  skipped: ['tracked-changes', 'note-citation', 'binary-data', 'ruby-text'],
  endings: { p: '\n', h: '\n', 'line-break': '\n', 'table-row': '\n', 'table-cell': '\t', tab: '\t', s: ' ' },
  starts: ['note', 'annotation', 'frame', 'custom-shape'],
};

/** In the order in which they are read. */
const TEXT_PARTS = [
  /^word\/document\d*\.xml$/,
  /^word\/(header|footer|footnotes|endnotes|comments)\d*\.xml$/,
  /^ppt\/slides\/[^/]+\.xml$/,
  /^ppt\/(notesSlides|comments)\/[^/]+\.xml$/,
  /^xl\/(comments\d*|drawings\/[^/]+)\.xml$/,
  /^(word|ppt|xl)\/(diagrams\/data|charts\/chart)\d*\.xml$/,
];

export function readOfficeOpenXml(archive: Archive, sink: TextSink): void {
  if (archive.names.includes('xl/workbook.xml')) readWorkbook(archive, sink);
  for (const name of TEXT_PARTS.flatMap((pattern) => archive.matching(pattern))) {
    readXmlText(archive.member(name), OFFICE_OPEN_XML, sink);
  }
}

export function readOpenDocument(archive: Archive, sink: TextSink): void {
  if (Buffer.from(archive.member('META-INF/manifest.xml')).includes('encryption-data')) throw new Protected();
  // Headers and footers are kept with the styles.
  for (const name of ['content.xml', 'styles.xml']) readXmlText(archive.member(name), OPEN_DOCUMENT, sink);
}

function readWorkbook(archive: Archive, sink: TextSink): void {
  parseXml(archive.member('xl/workbook.xml'), {
    open: (name, attributes) => name === 'sheet' && sink.write(`${attributes.name ?? ''}\n`),
  });
  const shared: string[] = [];
  readValues(archive.member('xl/sharedStrings.xml'), 'si', (value) => shared.push(value));
  for (const sheet of archive.matching(/^xl\/worksheets\/[^/]+\.xml$/)) {
    const writeCell = (value: string, type?: string): void => {
      sink.write(type === 's' ? (shared[Number(value)] ?? '') : value);
      if (value) sink.separate('\t');
    };
    readValues(archive.member(sheet), 'c', writeCell, () => sink.separate('\n'));
  }
}

/** The value of each `item`: a cell, or a string that cells share. Formulas and reading aids are left out. */
function readValues(
  bytes: Uint8Array,
  item: string,
  onValue: (value: string, type?: string) => void,
  onRowEnd?: () => void,
): void {
  const open: string[] = [];
  let value = '';
  let type: string | undefined;
  parseXml(bytes, {
    open(name, attributes) {
      open.push(name);
      if (name === item) [value, type] = ['', attributes.t];
    },
    close(name) {
      open.pop();
      if (name === item) onValue(value, type);
      if (name === 'row') onRowEnd?.();
    },
    text(text) {
      if ((open.at(-1) === 't' || open.at(-1) === 'v') && open.at(-2) !== 'rPh') value += text;
    },
  });
}
