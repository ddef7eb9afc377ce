import { readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { hasPublicData, publicData } from '../../e2e/support/public-data.ts';
import { decodeText } from './decode.ts';
import { detectEncoding } from './detect.ts';
import { encodeText } from './encode.ts';
import type { Encoding } from './encodings.ts';
import { restoreLineEnds, withPlainLineEnds } from './line-ends.ts';

const SAMPLES: [Encoding, string][] = [
  ['utf-8', 'Grüße 🎂'],
  ['utf-16le', 'Minutes of the meeting\r\n'],
  ['utf-16be', 'Привет, мир'],
  ['utf-16le', '会议纪要：屋顶需要修理。\r\n'],
  ['gb18030', '会议纪要'],
  ['gb18030', 'name,city\r\n张三,北京\r\n'],
  ['gb18030', '你好，世界。这是一个测试文件。'],
  ['big5', '這是一個測試檔案，請勿刪除。'],
  ['shift_jis', 'こんにちは、世界'],
  ['euc-jp', 'これは日本語のテキストです。'],
  ['euc-kr', '안녕하세요. 한국어 문서입니다.'],
  ['windows-1252', 'café'],
  ['windows-1252', 'Grüße aus Zürich – 5 €'],
  ['windows-1252', 'It’s “fine”, she said.'],
  ['windows-1252', 'São João, coração; el niño está aquí. Déjà vu à Noël.'],
  ['windows-1252', 'id;size\r\n1;12 m²\r\n2;½ µm\r\n'],
  ['windows-1250', 'Árvíztűrő tükörfúrógép, hogy a többi is működik'],
  ['windows-1250', 'Zażółć gęślą jaźń, proszę się nie śmiać'],
  ['windows-1250', 'Příliš žluťoučký kůň úpěl ďábelské ódy'],
  ['windows-1254', 'Bugün hava çok güzel, dışarı çıkıp yürüyüş yapalım.'],
  ['windows-1251', 'Привет, мир! Это тест.'],
  ['koi8-r', 'Привет, мир! Это тест.'],
  ['ibm866', 'Привет, мир! Это тест.'],
  ['windows-1253', 'Καλημέρα κόσμε, αυτό είναι ένα κείμενο'],
  ['windows-1255', 'שלום עולם, זהו קובץ טקסט לדוגמה'],
  ['windows-1256', 'مرحبا بالعالم، هذا ملف نصي للتجربة'],
];

describe('encodings', () => {
  test.each(SAMPLES)('reads and writes %s: %s', (encoding, text) => {
    const bytes = Uint8Array.from(iconv.encode(text, encoding));
    expect(decodeText(bytes)).toEqual({ encoding, byteOrderMark: false, text });
    expect(encodeText(text, { encoding, byteOrderMark: false })).toEqual(bytes);
  });

  test.each(['utf-8', 'utf-16le', 'utf-16be'] as const)('keeps the byte-order mark of %s', (encoding) => {
    const bytes = Uint8Array.from(iconv.encode('Zürich\n', encoding, { addBOM: true }));
    expect(decodeText(bytes)).toEqual({ encoding, byteOrderMark: true, text: 'Zürich\n' });
    expect(encodeText('Zürich\n', { encoding, byteOrderMark: true })).toEqual(bytes);
  });

  test('looks past a long ASCII start', () => {
    expect(detectEncoding(iconv.encode(`${'plain words\n'.repeat(5000)}会议纪要`, 'gbk'))).toBe('gb18030');
  });

  test('a stray zero byte does not make a text binary', () => {
    expect(detectEncoding(Buffer.from('Zürich\0\nand then a few more words of the same report\n'))).toBe(
      'utf-8',
    );
  });

  test('believes what a page declares, unless it is UTF-8 after all', () => {
    const page = '<meta charset="iso-8859-15"><p>5 €';
    expect(decodeText(iconv.encode(page, 'iso-8859-15'))?.text).toBe(page);
    expect(decodeText(Buffer.from(page))?.text).toBe(page);
  });

  test('drops a character that the end of a part cuts through', () => {
    expect(decodeText(Buffer.from('Grüß').subarray(0, -1), { cut: true })?.text).toBe('Grü');
  });

  test('names the character that an encoding lacks', () => {
    expect(() => encodeText('a 🎂', { encoding: 'windows-1252', byteOrderMark: false })).toThrow('no “🎂”');
  });

  test('gives an answer for any bytes', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 64 }), (bytes) => {
        expect(decodeText(bytes)?.text.length ?? 0).toBeLessThanOrEqual(bytes.length);
      }),
    );
  });
});

describe.skipIf(!hasPublicData)('public files', () => {
  const detect = (file: string) => detectEncoding(readFileSync(path.join(publicData, file)));

  test.each([
    ['russian.cp866.txt', 'ibm866'],
    ['shift-jis.txt', 'shift_jis'],
    ['testTXT_win-1252.txt', 'windows-1252'],
    ['testTXTNonASCIIUTF8.txt', 'utf-8'],
    ['big-preamble.html', 'windows-1251'],
    ['testHTML_charset_utf16le.html', 'utf-16le'],
  ])('%s is %s', (file, encoding) => expect(detect(`documents/${file}`)).toBe(encoding));

  test.each([
    'documents/testWORD.doc',
    'documents/test-documents.zip',
    'images/testPNG.png',
    'images/testHEIF.heic',
  ])('%s is not text', (file) => expect(detect(file)).toBeUndefined());
});

describe('line ends', () => {
  const texts = fc.string({ unit: fc.constantFrom('a', 'b', '\n', '\r', '\r\n'), maxLength: 20 });

  test('new lines get the usual end, and old ones keep theirs', () => {
    expect(restoreLineEnds('a\nnew\nb\nc\n', 'a\r\nb\nc\r\n')).toBe('a\r\nnew\r\nb\nc\r\n');
  });

  test('an unedited text comes back the same', () => {
    fc.assert(fc.property(texts, (text) => restoreLineEnds(withPlainLineEnds(text), text) === text));
  });

  test('an edited text keeps its lines', () => {
    fc.assert(
      fc.property(texts, texts.map(withPlainLineEnds), (original, edited) => {
        expect(withPlainLineEnds(restoreLineEnds(edited, original))).toBe(edited);
      }),
    );
  });
});
