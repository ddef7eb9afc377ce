import { strToU8, zipSync } from 'fflate';

const RELATIONS = 'http://schemas.openxmlformats.org/package/2006/relationships';
const DOCUMENT_TYPE = 'application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml';

export function zipOf(members: Record<string, string | Uint8Array>) {
  const bytes = Object.entries(members).map(([name, content]) => [
    name,
    typeof content === 'string' ? strToU8(content) : content,
  ]);
  return zipSync(Object.fromEntries(bytes));
}

/** A Word file with one paragraph, whose runs are these. */
export function wordFile(...runs: string[]) {
  const body = runs.map((text) => `<w:r><w:t xml:space="preserve">${text}</w:t></w:r>`).join('');
  return zipOf({
    '[Content_Types].xml': `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
      <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
      <Override PartName="/word/document.xml" ContentType="${DOCUMENT_TYPE}"/></Types>`,
    '_rels/.rels': `<Relationships xmlns="${RELATIONS}"><Relationship Id="r1" Target="word/document.xml"
      Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>`,
    'word/document.xml': `<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
      <w:body><w:p>${body}</w:p></w:body></w:document>`,
  });
}

/** Only Tika reads RTF. */
export function richText(text: string) {
  return `{\\rtf1\\ansi ${text}\\par}`;
}

/** A PDF with one line in Helvetica, and one in a Chinese font that it does not embed. */
export function pdfFile(latin: string, chinese: string) {
  const hex = Buffer.from(chinese, 'utf16le').swap16().toString('hex');
  const content = `BT /F1 12 Tf 20 700 Td (${latin}) Tj /F2 12 Tf 0 -20 Td <${hex}> Tj ET`;
  const objects = [
    '/Type /Catalog /Pages 2 0 R >>',
    '/Type /Pages /Kids [3 0 R] /Count 1 >>',
    '/Type /Page /Parent 2 0 R /MediaBox [0 0 600 800] /Contents 4 0 R /Resources << /Font << /F1 5 0 R /F2 6 0 R >> >> >>',
    `/Length ${content.length} >>\nstream\n${content}\nendstream`,
    '/Type /Font /Subtype /Type1 /BaseFont /Helvetica >>',
    '/Type /Font /Subtype /Type0 /BaseFont /STSong-Light /Encoding /UniGB-UCS2-H /DescendantFonts [7 0 R] >>',
    '/Type /Font /Subtype /CIDFontType0 /BaseFont /STSong-Light /FontDescriptor 8 0 R ' +
      '/CIDSystemInfo << /Registry (Adobe) /Ordering (GB1) /Supplement 2 >> >>',
    '/Type /FontDescriptor /FontName /STSong-Light /Flags 6 >>',
  ];
  const body = objects.map((object, at) => `${at + 1} 0 obj\n<< ${object}\nendobj\n`).join('');
  return `%PDF-1.4\n${body}trailer\n<< /Root 1 0 R >>\n%%EOF\n`;
}
