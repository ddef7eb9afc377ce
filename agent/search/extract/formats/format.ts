import { extensionOf } from '../../../../common/drive/path.ts';

/** `other` is a format with markup or structure that only Tika reads. */
export type Format = 'html' | 'pdf' | 'zip' | 'compound' | 'mail' | 'other';

const SIGNATURES: [start: RegExp, Format][] = [
  [/^[\s\0]{0,1024}%PDF-/, 'pdf'],
  [/^PK[\x03][\x04]/, 'zip'], // eslint-disable-line no-control-regex
  [/^\xd0\xcf.\xe0\xa1\xb1/s, 'compound'],
  [/^\{\\rtf/, 'other'],
  [/^(\xef\xbb\xbf)?\s*<(!doctype html|html)\b/i, 'html'],
];
const ENDINGS: Record<string, Format> = {
  html: 'html',
  htm: 'html',
  xhtml: 'html',
  pdf: 'pdf',
  eml: 'mail',
  mbox: 'mail',
  mht: 'mail',
  mhtml: 'mail',
};

/** By the first bytes, and failing that by the name. Undefined for plain text, and for what is unknown. */
export function formatOf(name: string, start: Uint8Array): Format | undefined {
  const head = Buffer.from(start.subarray(0, 2048)).toString('latin1');
  const ending = extensionOf(name);
  const byEnding = Object.hasOwn(ENDINGS, ending) ? ENDINGS[ending] : undefined;
  return SIGNATURES.find(([signature]) => signature.test(head))?.[1] ?? byEnding;
}
