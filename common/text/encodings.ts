/** The encodings that Nano reads and writes, by their WHATWG names, with a label for people. */
export const ENCODINGS = {
  'utf-8': 'UTF-8',
  'utf-16le': 'UTF-16 LE',
  'utf-16be': 'UTF-16 BE',
  'windows-1252': 'Western (Windows-1252)',
  'iso-8859-15': 'Western (ISO-8859-15)',
  macintosh: 'Western (Mac Roman)',
  'windows-1250': 'Central European (Windows-1250)',
  'iso-8859-2': 'Central European (ISO-8859-2)',
  'windows-1254': 'Turkish (Windows-1254)',
  'windows-1257': 'Baltic (Windows-1257)',
  'windows-1251': 'Cyrillic (Windows-1251)',
  'koi8-r': 'Cyrillic (KOI8-R)',
  ibm866: 'Cyrillic (DOS 866)',
  'iso-8859-5': 'Cyrillic (ISO-8859-5)',
  'windows-1253': 'Greek (Windows-1253)',
  'windows-1255': 'Hebrew (Windows-1255)',
  'windows-1256': 'Arabic (Windows-1256)',
  'windows-874': 'Thai (Windows-874)',
  gb18030: 'Simplified Chinese (GBK)',
  big5: 'Traditional Chinese (Big5)',
  shift_jis: 'Japanese (Shift JIS)',
  'euc-jp': 'Japanese (EUC-JP)',
  'euc-kr': 'Korean (EUC-KR)',
} as const;

export type Encoding = keyof typeof ENCODINGS;

const BYTE_ORDER_MARKS: Partial<Record<Encoding, number[]>> = {
  'utf-8': [0xef, 0xbb, 0xbf],
  'utf-16le': [0xff, 0xfe],
  'utf-16be': [0xfe, 0xff],
};

export function hasByteOrderMark(bytes: Uint8Array, encoding: Encoding): boolean {
  return BYTE_ORDER_MARKS[encoding]?.every((byte, index) => bytes[index] === byte) ?? false;
}

/** Resolves any alias, such as `latin1` or `GB2312`. */
export function encodingNamed(label: string): Encoding | undefined {
  try {
    const name = new TextDecoder(label).encoding;
    if (name === 'gbk') return 'gb18030';
    return name in ENCODINGS ? (name as Encoding) : undefined;
  } catch {
    return undefined;
  }
}

/** Bytes that the encoding does not allow become U+FFFD. With `cut`, an unfinished last character is dropped. */
export function decodeBytes(bytes: Uint8Array, encoding: Encoding, cut = false): string {
  const decoder = new TextDecoder(encoding, { ignoreBOM: true });
  // Outside streaming mode, Node 20 reads Windows-1252 as Latin-1 and loses the euro sign and curly quotes.
  const text = decoder.decode(bytes, { stream: true });
  return cut ? text : text + decoder.decode();
}
