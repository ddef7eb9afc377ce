import { utf8 } from '../encoding/bytes.ts';

/** A settings file's text, and how its editor saved it, so that a change can be saved the same way. */
export interface SettingsText {
  /** With `\n` line ends and no byte-order mark. */
  text: string;
  encoding: 'utf-8' | 'utf-16le' | 'utf-16be';
  byteOrderMark: boolean;
  lineEnd: '\n' | '\r\n';
}

const BYTE_ORDER_MARK = '\ufeff';

/** Bytes that are not valid in the file's encoding come out as U+FFFD. */
export function decodeSettingsText(bytes: Uint8Array): SettingsText {
  const encoding = encodingOf(bytes);
  const raw = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
  const byteOrderMark = raw.startsWith(BYTE_ORDER_MARK);
  return {
    text: raw.slice(byteOrderMark ? 1 : 0).replace(/\r\n?/g, '\n'),
    encoding,
    byteOrderMark,
    lineEnd: raw.includes('\r\n') ? '\r\n' : '\n',
  };
}

export function encodeSettingsText({ text, encoding, byteOrderMark, lineEnd }: SettingsText): Uint8Array {
  const raw = (byteOrderMark ? BYTE_ORDER_MARK : '') + text.replaceAll('\n', lineEnd);
  if (encoding === 'utf-8') return utf8(raw);
  const view = new DataView(new ArrayBuffer(raw.length * 2));
  for (let at = 0; at < raw.length; at++) view.setUint16(at * 2, raw.charCodeAt(at), encoding === 'utf-16le');
  return new Uint8Array(view.buffer);
}

/** As in YAML 1.2 section 5.2: without a mark, the first character is ASCII and its zero byte tells. */
function encodingOf([first, second]: Uint8Array): SettingsText['encoding'] {
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return 'utf-8';
}
