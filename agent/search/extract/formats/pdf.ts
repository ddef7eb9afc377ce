import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as PdfJs from 'pdfjs-dist';
import { Protected, type TextSink } from './text-sink.ts';

export async function readPdf(bytes: Uint8Array, sink: TextSink): Promise<void> {
  // pdf.js loads its worker, and the tables for Chinese, Japanese and Korean fonts, from its own folder.
  const folder = path.dirname(createRequire(import.meta.url).resolve('pdfjs-dist/package.json'));
  // It makes one such matrix as it loads, and uses them only to draw.
  globalThis.DOMMatrix ??= class {} as typeof DOMMatrix;
  const pdfJs: typeof PdfJs = await import(pathToFileURL(path.join(folder, 'legacy/build/pdf.mjs')).href);
  const loading = pdfJs.getDocument({
    data: new Uint8Array(bytes),
    cMapUrl: `${path.join(folder, 'cmaps')}/`,
    isEvalSupported: false,
    verbosity: 0,
  });
  try {
    const pdf = await loading.promise;
    for (let number = 1; number <= pdf.numPages; number++) await readPage(await pdf.getPage(number), sink);
  } catch (error) {
    throw (error as Error).name === 'PasswordException' ? new Protected() : error;
  } finally {
    await loading.destroy();
  }
}

async function readPage(page: PdfJs.PDFPageProxy, sink: TextSink): Promise<void> {
  for (const item of (await page.getTextContent()).items) {
    if (!('str' in item)) continue;
    sink.write(item.str);
    if (item.hasEOL) sink.separate('\n');
  }
  sink.separate('\n');
  page.cleanup();
}
