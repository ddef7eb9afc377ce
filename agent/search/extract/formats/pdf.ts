import { Protected, type TextSink } from './text-sink.ts';

export async function readPdf(bytes: Uint8Array, sink: TextSink): Promise<void> {
  const { getDocumentProxy } = await import('unpdf');
  const pdf = await getDocumentProxy(new Uint8Array(bytes), { verbosity: 0 }).catch((error: Error) => {
    throw error.name === 'PasswordException' ? new Protected() : error;
  });
  try {
    for (let number = 1; number <= pdf.numPages; number++) {
      const page = await pdf.getPage(number);
      for (const item of (await page.getTextContent()).items) {
        if (!('str' in item)) continue;
        sink.write(item.str);
        if (item.hasEOL) sink.separate('\n');
      }
      sink.separate('\n');
      page.cleanup();
    }
  } finally {
    await pdf.loadingTask.destroy();
  }
}
