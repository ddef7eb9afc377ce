import { detectEncoding } from './detect.ts';
import { decodeBytes, type Encoding, hasByteOrderMark } from './encodings.ts';

/** How a text is laid down as bytes. */
export interface TextFormat {
  encoding: Encoding;
  byteOrderMark: boolean;
}

export interface DecodedText extends TextFormat {
  /** Without the byte-order mark, and with line ends as they were. */
  text: string;
}

interface DecodeOptions {
  /** Overrides detection. */
  encoding?: Encoding;
  /** The bytes are only the first part of a file, and may end inside a character. */
  cut?: boolean;
}

/** Reads text in whatever encoding it has. Undefined means that the bytes are not text. */
export function decodeText(bytes: Uint8Array, options: DecodeOptions = {}): DecodedText | undefined {
  const encoding = options.encoding ?? detectEncoding(bytes);
  if (!encoding) return undefined;
  const byteOrderMark = hasByteOrderMark(bytes, encoding);
  const text = decodeBytes(bytes, encoding, options.cut);
  return { encoding, byteOrderMark, text: byteOrderMark ? text.slice(1) : text };
}
