import { NanoError } from '../errors.ts';
import type { TextFormat } from './decode.ts';
import { decodeBytes, type Encoding, ENCODINGS } from './encodings.ts';

const TWO_BYTE: Encoding[] = ['gb18030', 'big5', 'shift_jis', 'euc-jp', 'euc-kr'];
const NEWLINE = 0x0a;
const tables = new Map<Encoding, Map<string, number[]>>();

/** Fails with `unsupported`, naming the character, rather than write a question mark in its place. */
export function encodeText(text: string, { encoding, byteOrderMark }: TextFormat): Uint8Array<ArrayBuffer> {
  const marked = byteOrderMark ? `\ufeff${text}` : text;
  if (encoding === 'utf-8') return new TextEncoder().encode(marked);
  if (encoding === 'utf-16le' || encoding === 'utf-16be') return encodeUtf16(marked, encoding === 'utf-16le');

  const table = tables.get(encoding) ?? invertDecoder(encoding);
  tables.set(encoding, table);
  const bytes: number[] = [];
  for (const character of text) {
    const sequence = table.get(character);
    if (!sequence) throw new NanoError('unsupported', `${ENCODINGS[encoding]} has no “${character}”.`);
    bytes.push(...sequence);
  }
  return Uint8Array.from(bytes);
}

function encodeUtf16(text: string, littleEndian: boolean): Uint8Array<ArrayBuffer> {
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let index = 0; index < text.length; index++)
    view.setUint16(index * 2, text.charCodeAt(index), littleEndian);
  return new Uint8Array(view.buffer);
}

/**
 * Platforms decode every legacy encoding but write only UTF-8. Turning the decoder's own table around
 * ships no tables, and makes sure that what is written reads back the same.
 */
function invertDecoder(encoding: Encoding): Map<string, number[]> {
  const table = new Map<string, number[]>([['\n', [NEWLINE]]]);
  const sequences = [...candidateSequences(encoding)];
  const lines = Uint8Array.from(sequences.flatMap((sequence) => [...sequence, NEWLINE]));
  const characters = decodeBytes(lines, encoding).split('\n');
  sequences.forEach((sequence, index) => {
    const character = characters[index] ?? '\ufffd';
    if (!character.includes('\ufffd') && !table.has(character)) table.set(character, sequence);
  });
  return table;
}

/** Where two sequences give one character, the usual one comes first. */
function* candidateSequences(encoding: Encoding): Generator<number[]> {
  for (let byte = 0; byte < 0x80; byte++) if (byte !== NEWLINE) yield [byte];
  if (TWO_BYTE.includes(encoding)) {
    for (let lead = 0x81; lead < 0xff; lead++) {
      for (let trail = 0x40; trail < 0xff; trail++) yield [lead, trail];
    }
  }
  for (let byte = 0x80; byte <= 0xff; byte++) yield [byte];
}
