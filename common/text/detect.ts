import { decodeBytes, type Encoding, encodingNamed, hasByteOrderMark } from './encodings.ts';
import { guessLegacyEncoding } from './legacy-encodings.ts';

const SAMPLE_BYTES = 8192;
const UTF_16: Encoding[] = ['utf-16le', 'utf-16be'];
const DECLARATION = /<(?:meta\s[^>]{0,200}?charset|\?xml\s[^>]{0,200}?encoding)\s*=\s*["']?([\w-]+)/i;
const LAYOUT_CONTROLS = '\b\t\n\v\f\r\u001a\u001b';

/** The encoding of a file, or of its first part. Undefined means that it is not text. */
export function detectEncoding(bytes: Uint8Array): Encoding | undefined {
  const start = bytes.subarray(0, SAMPLE_BYTES);
  if (hasByteOrderMark(start, 'utf-8')) return 'utf-8';
  const marked = UTF_16.find((encoding) => hasByteOrderMark(start, encoding));
  if (marked) return looksBinary(decodeBytes(start, marked)) ? undefined : marked;

  const asSingleBytes = decodeBytes(start, 'windows-1252');
  if (looksBinary(asSingleBytes)) return isUtf8WithStrayZeros(start) ? 'utf-8' : unmarkedUtf16(start);

  const firstHigh = bytes.findIndex((byte) => byte >= 0x80);
  if (firstHigh < 0) return 'utf-8';
  // A long ASCII preamble says nothing, so the sample starts just before the first byte that does.
  const from = Math.max(0, firstHigh - 64);
  const sample = bytes.subarray(from, from + SAMPLE_BYTES);
  if (isMostlyUtf8(sample)) return 'utf-8';
  return declaredEncoding(asSingleBytes) ?? guessLegacyEncoding(sample);
}

function looksBinary(text: string): boolean {
  let controls = 0;
  for (const character of text) {
    if (character === '\0') return true;
    if (character < ' ' && !LAYOUT_CONTROLS.includes(character)) controls++;
  }
  return controls > text.length / 20;
}

/** As a crash leaves them in a log, or a fixed-width export in its padding. */
function isUtf8WithStrayZeros(start: Uint8Array): boolean {
  const text = decodeBytes(start, 'utf-8', true);
  const rest = text.replaceAll('\0', '');
  return rest.length > text.length * 0.97 && !rest.includes('\ufffd') && !looksBinary(rest);
}

/** In the right byte order, spaces, digits and line ends come out as ASCII. */
function unmarkedUtf16(start: Uint8Array): Encoding | undefined {
  const readings = UTF_16.map((encoding) => {
    const text = decodeBytes(start, encoding, true);
    const ascii = text.match(/[\n\r -~]/g)?.length ?? 0;
    const isText = ascii > text.length / 100 && !looksBinary(text) && !/[\ufffd\p{Co}]/u.test(text);
    return { encoding, ascii: isText ? ascii : 0 };
  });
  const best = readings.reduce((first, second) => (second.ascii > first.ascii ? second : first));
  return best.ascii > 0 ? best.encoding : undefined;
}

/** Other encodings hardly ever form valid sequences, so a few damaged bytes do not count against UTF-8. */
function isMostlyUtf8(sample: Uint8Array): boolean {
  const text = decodeBytes(sample, 'utf-8', true);
  const damaged = text.match(/\ufffd/g)?.length ?? 0;
  const valid = text.match(/[\u0080-\ufffc]/g)?.length ?? 0;
  return valid > damaged * 4;
}

/** What an HTML or XML file says of itself. A claim to be Unicode has been disproved by now. */
function declaredEncoding(start: string): Encoding | undefined {
  const encoding = encodingNamed(DECLARATION.exec(start)?.[1] ?? '');
  return encoding?.startsWith('utf') ? undefined : encoding;
}
