import { decodeText } from '../../../../common/text/decode.ts';
import type { Extraction, Outcome } from '../blocks.ts';
import { Archive, MAX_UNPACKED_BYTES } from './archive.ts';
import { formatOf } from './format.ts';
import { readHtml } from './html.ts';
import { readOfficeOpenXml, readOpenDocument } from './office.ts';
import { readPdf } from './pdf.ts';
import { LimitReached, Protected, TextSink } from './text-sink.ts';

const MAX_ARCHIVE_DEPTH = 3;
const MAX_ARCHIVE_MEMBERS = 2000;

/** Office wraps a file that has a password in its older container, under this name. */
const ENCRYPTED_PACKAGE = Buffer.from('EncryptedPackage', 'utf16le');

interface Reading {
  sink: TextSink;
  bytesLeft: number;
}

/** Reads a document without Tika. */
export async function extractDocument(name: string, bytes: Uint8Array, limit: number): Promise<Extraction> {
  const sink = new TextSink(limit);
  const outcome = await read(name, bytes, { sink, bytesLeft: MAX_UNPACKED_BYTES }, 0).catch(
    (error): Outcome => {
      if (error instanceof LimitReached) return 'read';
      return error instanceof Protected ? 'protected' : 'damaged';
    },
  );
  return { outcome, text: sink.toString() };
}

async function read(name: string, bytes: Uint8Array, reading: Reading, depth: number): Promise<Outcome> {
  const { sink } = reading;
  const format = formatOf(name, bytes);
  if (format === 'other') return 'unsupported';
  if (format === 'compound')
    return Buffer.from(bytes).includes(ENCRYPTED_PACKAGE) ? 'protected' : 'unsupported';
  if (format === 'pdf') await readPdf(bytes, sink);
  else if (format === 'zip') await readArchive(new Archive(bytes, reading), reading, depth);
  else {
    const text = decodeText(bytes)?.text;
    if (text === undefined) return 'unsupported';
    if (format === 'html') readHtml(text, sink);
    else sink.write(text);
  }
  return 'read';
}

async function readArchive(archive: Archive, reading: Reading, depth: number): Promise<void> {
  const { sink } = reading;
  if (archive.names.includes('[Content_Types].xml')) return readOfficeOpenXml(archive, sink);
  const isPackage = archive.names.includes('mimetype');
  if (isPackage && archive.names.includes('META-INF/manifest.xml')) return readOpenDocument(archive, sink);
  // The other package is EPUB, whose chapters are web pages.
  for (const name of archive.matching(isPackage ? /\.x?html?$/i : /[^/]$/).slice(0, MAX_ARCHIVE_MEMBERS)) {
    if (!isPackage) sink.write(`\n${name}\n`);
    if (depth < MAX_ARCHIVE_DEPTH) await readMember(archive, name, reading, depth + 1);
  }
}

/** A member that cannot be read does not hide the others. */
async function readMember(archive: Archive, name: string, reading: Reading, depth: number): Promise<void> {
  try {
    await read(name, archive.member(name), reading, depth);
  } catch (error) {
    if (error instanceof LimitReached) throw error;
  }
}
